"""`make bench`: our speed and the peers', in one run. It reports; it never fails on a time.

The firm has ten years of flows, debt and a growing perpetuity. The peers do a single-rate DCF
of the same firm. Every time is the median of several runs, taken in turn with its rival's.
"""

import json
import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

WACC = str(Path(sys.executable).with_name("wacc"))
DRAWS, SCENARIOS = 10_000_000, 10_000
UNCERTAIN = {
    "fcf.growth": {"distribution": "normal", "mean": 0.05, "sd": 0.01},
    "terminal.growth": {"distribution": "normal", "mean": 0.02, "sd": 0.004},
    "ku": {"distribution": "normal", "mean": 0.1, "sd": 0.008},
}
TRIVIAL = "import numpy, typer, yaml\n{}\ndef main(file: str): print(file)\ntyper.run(main)\n"
PEER_DRAWS = """
import time
from financetoolkit.models.intrinsic_model import get_monte_carlo_intrinsic_value as draw
start = time.perf_counter()
draw(100, 0.05, 0.01, 0.02, 0.004, 0.1, 0.008, 0, 400, 10, periods=10, simulations={draws})
print(time.perf_counter() - start)
"""
PEER_LOOP = """
import time
from financetoolkit.models.intrinsic_model import get_intrinsic_value
start = time.perf_counter()
for n in range({count}):
    get_intrinsic_value(100 + n % 50, 0.05, 0.02, 0.1, 0, 400, 10, periods=10)
print(time.perf_counter() - start)
"""
NPV_LOOP = """
import time, pyxirr
flows = [0] + [100 * 1.05**t for t in range(1, 11)]
start = time.perf_counter()
for n in range({count}):
    pyxirr.npv(0.1, flows)
print(time.perf_counter() - start)
"""


def firm(rng, periods=10):
    return {
        "name": f"Firm {rng.randrange(10**6)}",
        "tax_rate": 0.25,
        "ku": round(rng.uniform(0.09, 0.12), 4),
        "kd": 0.06,
        "fcf": [round(rng.uniform(90, 110) * 1.05 ** min(t, 10), 2) for t in range(periods)],
        "debt": [round(rng.uniform(350, 450), 2) for _ in range(periods + 1)],
        "terminal": {"growth": 0.02},
        "shares": 10,
    }


def process(*args):
    """Run a command with its output thrown away. Returns its seconds and its peak megabytes."""
    start = time.perf_counter()
    child = subprocess.Popen(list(map(str, args)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds, child.returncode = time.perf_counter() - start, status
    if status:
        sys.exit(f"failed: {args}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def ours(*args):
    return lambda: process(WACC, *args, "--json")[0]


def peer(code, **sizes):
    """A peer's own time for its work, leaving out its imports."""
    return lambda: float(subprocess.check_output([sys.executable, "-c", code.format(**sizes)]))


def medians(rounds, *jobs):
    times = [[job() for job in jobs] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def row(job, found, reach="", is_met=None):
    print(
        f"| {job} | {found} | {reach} | {({True: 'met', False: 'MISSED', None: ''})[is_met]} |",
        flush=True,
    )


def simulation(folder, one):
    keys = firm(random.Random(0)) | {"fcf": {"base": 100, "growth": 0.05}, "uncertain": UNCERTAIN}
    (path := folder / "uncertain.json").write_text(json.dumps(keys))
    args = ["simulate", path, "--seed", 1, "--draws", DRAWS]
    sizes = (DRAWS, 1_000_000)  # The target is for the same job. The peer is quicker on a smaller.
    mine, *theirs = medians(5, ours(*args), *(peer(PEER_DRAWS, draws=size) for size in sizes))
    rate = DRAWS / mine
    row("`simulate`, 10 million draws, start-up and statistics included", f"{rate:,.0f} draws/s")
    for size, took in zip(sizes, theirs, strict=True):
        ratio = rate / (size / took)
        found = f"{size / took:,.0f} draws/s; ours is {ratio:.2f}x"
        verdict = ("2x or more", ratio >= 2) if size == DRAWS else ()
        row(f"FinanceToolkit's Monte Carlo, {size:,} draws", found, *verdict)
    memory = process(WACC, *args)[1]
    row(
        "Peak memory of `simulate` at 10 million draws",
        f"{memory:.0f} MB",
        "under 300 MB",
        memory < 300,
    )


def batch(folder, one):
    rng, paths = random.Random(1), []
    for count in (SCENARIOS, 10 * SCENARIOS):
        paths.append(folder / f"{count}.jsonl")
        with paths[-1].open("w") as file:
            file.writelines(json.dumps(firm(rng)) + "\n" for _ in range(count))
    jobs = [ours("value", path) for path in (one, *paths)]
    start, some, many, theirs, npv = medians(
        3, *jobs, peer(PEER_LOOP, count=SCENARIOS), peer(NPV_LOOP, count=100 * SCENARIOS)
    )
    rate, rival = SCENARIOS / (some - start), SCENARIOS / theirs
    row("FinanceToolkit's `get_intrinsic_value` in a loop", f"{rival:,.0f}/s")
    row("`pyxirr.npv` in a loop, one NPV and no more", f"{100 * SCENARIOS / npv:,.0f}/s")
    row(
        "`value --json`, 10,000 JSON Lines, start-up aside",
        f"{rate:,.0f}/s, {rate / rival:.2f}x",
        "1x or more",
        rate >= rival,
    )
    ratio = (many - start) / (some - start)
    row(
        "Ten times the scenarios, start-up aside",
        f"{ratio:.1f}x the time",
        "12x at most",
        ratio <= 12,
    )
    small, large = (process(WACC, "value", path, "--json")[1] for path in paths)
    row("Peak memory at 10,000 and at 100,000", f"{small:.0f} MB, {large:.0f} MB")


def periods(folder, one):
    paths = [folder / f"{count}-periods.json" for count in (120, 1200)]
    for path, count in zip(paths, (120, 1200), strict=True):
        path.write_text(json.dumps(firm(random.Random(2), count)))
    start, short, long = medians(
        3, ours("value", one), *(ours("value", *[path] * 40, "--detail") for path in paths)
    )  # --detail solves each on its own.
    ratio = (long - start) / (short - start)
    row(
        "Ten times the periods (120 to 1,200), start-up aside",
        f"{ratio:.1f}x the time",
        "12x at most",
        ratio <= 12,
    )


def start_up(folder, one):
    imports = ("import pydantic", "from pydantic import BaseModel")
    scripts = [folder / f"trivial{n}.py" for n in range(len(imports))]
    for script, line in zip(scripts, imports, strict=True):
        script.write_text(TRIVIAL.format(line))
    trivial = [lambda script=script: process(sys.executable, script, one)[0] for script in scripts]
    mine, *bases = medians(41, ours("value", one), *trivial)
    for line, base in zip(imports, bases, strict=True):
        job = f"`value FILE --json`, against a trivial typer command with `{line}`"
        row(
            job,
            f"{1000 * mine:.0f} ms to {1000 * base:.0f} ms, {mine / base:.2f}x",
            "1.25x at most",
            mine <= 1.25 * base,
        )


def main():
    # Settings that slow every Python program are no part of what is measured.
    for name in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"):
        os.environ.pop(name, None)
    names = ("numpy", "pydantic", "typer", "financetoolkit", "pyxirr")
    print(
        f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()};",
        end=" ",
    )
    print(", ".join(f"{name} {version(name)}" for name in names))
    print("\n| Job | Found | Target | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (one := folder / "firm.yaml").write_text(
            "".join(f"{key}: {value}\n" for key, value in firm(random.Random(0)).items())
        )
        process(WACC, "value", one)  # Compiles our modules, as installing would have.
        for job in (simulation, batch, periods, start_up):
            if job.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                job(folder, one)


if __name__ == "__main__":
    main()

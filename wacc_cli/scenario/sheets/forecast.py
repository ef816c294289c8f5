"""`forecast:` - choosing a sheet's rows and periods, and putting them into the scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from wacc_cli.core.flags import Remark
from wacc_cli.scenario.errors import InputError, Problem, quoted, suggest
from wacc_cli.scenario.keys import ANCHORS, DEBT_POLICIES, STEER_THE_FORECAST, key_path
from wacc_cli.scenario.keyset import KeySet, kind_at
from wacc_cli.scenario.kinds import Quantity, kinds_of
from wacc_cli.scenario.numbers import looks_like_thousands
from wacc_cli.scenario.sections import Forecast, Timing
from wacc_cli.scenario.sheets.grid import open_grids, refusal
from wacc_cli.scenario.sheets.layout import Line, check_line, find_lines, is_known, label_text
from wacc_cli.scenario.tree import Setting, Tree, thousands_warning, with_setting

USUAL_NAMES = {
    "revenue": "revenues, sales, net sales, turnover, total revenue, total revenues, net revenue",
    "ebitda": "",
    "ebit": "operating profit, operating income, earnings before interest and taxes",
    "depreciation": "d&a, depreciation and amortization, depreciation and amortisation",
    "capex": "capital expenditure, capital expenditures, capital spending",
    "fcf": "fcff, ufcf, free cash flow, free cash flows, free cashflow, unlevered fcf, "
    "unlevered free cash flow, free cash flow to firm, free cash flow to the firm",
    "cfe": "ecf, fcfe, cash flow to equity, equity cash flow, free cash flow to equity",
    "working_capital": "nwc, net working capital, operating working capital",
    "net_fixed_assets": "net pp&e, pp&e net, net property plant and equipment",
    "book_equity": "shareholders' equity, stockholders' equity, book value of equity",
    "retained_earnings": "",
    "debt": "total debt, gross debt, debt balance, closing debt, borrowings",
    "tax_rate": "",
    **dict.fromkeys(("ku", "ke", "wacc", "kd", "risk_free"), ""),
}


class Imported(NamedTuple):
    """A scenario's tree with a sheet's rows in it, and an account of what was used."""

    tree: Tree
    file: Path
    notes: tuple[Remark, ...]
    warnings: tuple[Remark, ...]


def import_rows(tree: Tree, folder: Path) -> Imported:
    """Add the rows of the scenario's forecast file. A key in the scenario itself wins."""
    try:
        read = {
            key: kinds_of(KeySet)[key].read(tree[key]) for key in STEER_THE_FORECAST if key in tree
        }
    except ValueError:
        message = "is not read until forecast, start_year, periods and timing are valid."
        raise InputError([Problem(message, ("forecast",))]) from None
    spec: Forecast = read["forecast"]
    path = folder / spec.file.replace("\\", "/")
    lines, others = _find(path, spec)
    unused = [line.label for key, found in lines.items() if _is_given(tree, key) for line in found]
    wanted = {key: _only(key, found) for key, found in lines.items() if not _is_given(tree, key)}
    for line in wanted.values():
        check_line(line)

    calendar = _Calendar(
        wanted, read.get("start_year"), read.get("periods"), read.get("timing") or Timing()
    )
    used, warnings, problems = [], [], []
    for key, line in wanted.items():
        mark = read.get("decimal_mark") or line.grid.mark
        try:
            positions = calendar.positions(key, line)
            numbers = line.numbers(positions, _kind(key), mark, calendar.remedy)
        except InputError as error:
            problems += error.problems
            continue
        tree = with_setting(tree, Setting(_path(key), numbers))
        used.append(f"{key} from {line.span(positions)} ({quoted(line.label)})")
        texts = [cell for at in positions if isinstance(cell := line.cells[at], str)]
        if mark is None and _kind(key).unit == "amount" and looks_like_thousands(texts):
            warnings.append(
                thousands_warning(line.place(), next(t for t in texts if "." in t), mark)
            )
    if problems:
        raise InputError(problems)
    if calendar.start_year is not None:
        tree = {"start_year": calendar.start_year, **tree}

    sheet = next(iter(lines.values()))[0].grid.name.removeprefix(str(path))
    text = f"Read from {spec.file}{sheet}{calendar.account}: {'; '.join(used) or 'nothing'}."
    notes = [Remark("forecast_cells", text)]
    for labels, why in (
        (unused, "as the scenario gives their keys"),
        (others, "as no key has their names"),
    ):
        if labels:
            shown = ", ".join(map(quoted, labels[:12])) + ", and more" * (len(labels) > 12)
            notes.append(Remark("forecast_unused", f"Rows not used, {why}: {shown}."))
    return Imported(tree, path, tuple(notes), tuple(warnings))


def _path(key: str) -> tuple[str | int, ...]:
    return ("debt", "balance") if key == "debt" else key_path(key)


def _kind(key: str) -> Quantity:
    kind = kind_at(_path(key))
    if not isinstance(kind, Quantity) or kind.per not in ("period", "date"):
        message = f"is not a key that holds a row. {suggest(key, USUAL_NAMES)}"
        raise InputError([Problem(message, ("forecast", "rows", key))])
    return kind


def _is_given(tree: Tree, key: str) -> bool:
    """Whether the scenario gives this key, or one that stands in its place."""
    if key in ANCHORS:
        return any(anchor in tree for anchor in ANCHORS)
    if key == "debt" and isinstance(tree.get("debt"), dict):
        return any(policy in tree["debt"] for policy in (*DEBT_POLICIES, "opening"))
    node: Any = tree
    for part in _path(key):
        node = node.get(part) if isinstance(node, dict) else None
    return node is not None


def _find(path: Path, spec: Forecast) -> tuple[dict[str, list[Line]], list[str]]:
    """The lines of the one sheet that holds the forecast, and the labels of those left over."""
    told = {key.removesuffix(".balance"): label for key, label in (spec.rows or {}).items()}
    names = {
        label_text(name): key
        for key, usual in USUAL_NAMES.items()
        for name in (key, *usual.split(", "))
        if name and key not in told
    }
    for key, label in told.items():
        _kind(key)
        names[label_text(label)] = key
    grids = open_grids(path, spec.sheet, lambda cell: is_known(cell, names))
    layouts = [(grid, find_lines(grid, names)) for grid in grids]
    seen = [label for _, layout in layouts for label in layout.others]
    seen += [
        line.label for _, layout in layouts for found in layout.lines.values() for line in found
    ]
    for key, label in told.items():
        if not any(key in layout.lines for _, layout in layouts):
            remedy = suggest(label, seen[:500]) if seen else "Head its columns with years."
            message = f"{spec.file} has no row {quoted(label)} under a line of periods. {remedy}"
            raise InputError([Problem(message, ("forecast", "rows", key))])
    holders = [
        (grid, layout)
        for grid, layout in layouts
        if layout.lines and told.keys() <= layout.lines.keys()
    ]
    if len(holders) > 1:
        sheets = ", ".join(grid.name.removeprefix(str(path)) for grid, _ in holders)
        raise refusal(
            path, f"has forecast rows on several sheets: {sheets}. Name one in forecast.sheet."
        )
    if not holders:
        found = f" It has: {', '.join(map(quoted, seen[:12]))}." if seen else ""
        raise refusal(
            path,
            f"has no sheet with the rows needed, under a line of years or periods.{found} Add the "
            "years, or name the rows: forecast: {file: ..., rows: {fcf: LABEL}}.",
        )
    lines = dict(holders[0][1].lines)
    for key, label in told.items():  # Of 'FCF' and 'FCF ($m)', the one spelled as told is meant.
        lines[key] = [line for line in lines[key] if line.label == label.strip()] or lines[key]
    return lines, holders[0][1].others


def _only(key: str, candidates: list[Line]) -> Line:
    """The one line for a key. A line that merely repeats another is no second candidate."""

    def figures(line: Line) -> object:
        stamps = line.header.stamps if line.header else None
        return (
            line.cells
            if stamps is None
            else {s.end: line.cells.get(at) for at, s in stamps.items()}
        )

    first = candidates[0]
    for other in candidates[1:]:
        if figures(other) != figures(first):
            raise refusal(
                other.place(),
                f"{quoted(other.label)} could be {key}, and so could {quoted(first.label)} at "
                f"{first.place()}. Choose with forecast.rows: {{{key}: LABEL}}, or rename one.",
            )
    return first


class _Calendar:
    """Which of the sheet's periods is date 0, and which are the forecast."""

    remedy = "To end the forecast sooner, set periods; to start it later, set start_year."

    def __init__(
        self, lines: Mapping[str, Line], start_year: int | None, periods: int | None, timing: Timing
    ) -> None:
        self.start_year: int | None = None
        self.account, self.ends = "", range(0)
        headed = {key: line for key, line in lines.items() if line.header}
        if not headed:
            return
        line = next(iter(headed.values()))
        assert line.header is not None
        stamps, kind = line.header.stamps, line.header.kind
        ends = [stamp.end for stamp in stamps.values()]
        step = 1 if kind == "number" else 12 // timing.per_year
        if len(ends) > 1 and ends[1] - ends[0] != step:
            cause = f"its periods are {ends[1] - ends[0]} months long, not a {timing.period}."
            raise refusal(line.place(), f"{cause} Set timing.period.")
        zero = 0 if kind == "number" else self._date_zero(headed, line, start_year, timing, step)
        self.ends = range(zero, (ends[-1] if periods is None else zero + periods * step) + 1, step)
        if len(self.ends) < 2:
            raise refusal(line.place(), "has no period after date 0. Check start_year.")
        if kind != "number" and step == 12:
            self.start_year = (zero - 1) // 12
            self.account = f", with {self.start_year} as date 0"

    @staticmethod
    def _date_zero(
        lines: Mapping[str, Line], first: Line, start_year: int | None, timing: Timing, step: int
    ) -> int:
        assert first.header is not None
        stamps = first.header.stamps
        earliest = next(iter(stamps.values())).end
        if timing.first_period_end and (step < 12 or start_year is None):
            end = timing.first_period_end
            return 12 * end.year + (end.month if step < 12 else (earliest - 1) % 12 + 1) - step
        if start_year is not None:
            return 12 * start_year + 12 - (-earliest) % step
        if actual := [stamp.end for stamp in stamps.values() if stamp.is_actual]:
            return max(actual)
        flows = [line for key, line in lines.items() if _kind(key).per == "period"]
        opening_at = next(iter(stamps))
        if not flows or not any(line.has(opening_at) for line in flows):
            return earliest
        if len(flows) == len(lines):
            return earliest - step
        raise refusal(
            first.place(),
            "the sheet does not show which period is date 0, where the balances open. Set "
            "start_year to the last year before the forecast.",
        )

    def positions(self, key: str, line: Line) -> list[int]:
        """Where a line's entries are: from date 0 for a balance, from period 1 for a flow."""
        if line.header is None:
            return list(range(min(line.cells), max(line.cells) + 1))
        at = {stamp.end: position for position, stamp in line.header.stamps.items()}
        ends = self.ends[_kind(key).per == "period" :]
        for end in ends:
            if end not in at:
                date = self.ends.index(end)
                year = f" ({self.start_year + date})" if self.start_year else ""
                cause = f"{quoted(line.label)} has no entry for date {date}{year}."
                raise refusal(line.place(), f"{cause} Add it, or check start_year and periods.")
        return [at[end] for end in ends]

"""Drawing a report's chart to a file. matplotlib is optional, and loaded only here."""

import os
import warnings
from importlib.util import find_spec

from wacc_cli.report.blocks import Report
from wacc_cli.scenario.errors import InputError, Problem

_FORMATS = ("png", "svg", "pdf")
_STYLE = {
    "text.parse_math": False,  # A $ in a name is a dollar sign.
    "svg.fonttype": "none",
    "svg.hashsalt": "wacc",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "figure.titleweight": "bold",
}


def _format(path: str) -> str:
    return os.path.splitext(path)[1].lower().removeprefix(".")


def check_chart_path(path: str) -> None:
    """Refuse, before any work is done, a chart that could not be drawn."""
    message = ""
    if _format(path) not in _FORMATS:
        message = "is not a picture's name. End it in .png, .svg or .pdf."
    elif find_spec("matplotlib") is None:
        message = (
            "needs matplotlib, which comes with the extra wacc-cli[plot]. In the project's "
            'folder run: pip install ".[plot]"; or anywhere: pip install matplotlib'
        )
    if message:
        raise InputError([Problem(message, code="usage", place=f"--plot {path}")])


def write_chart(draft: str, name: str, report: Report) -> None:
    """Draw to `draft`, in the format that `name` asks for."""
    import matplotlib
    from matplotlib.figure import Figure

    assert report.draw is not None
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore", UserWarning)  # Such as a letter that the font lacks.
        figure = Figure(figsize=(9, 5), dpi=130, layout="constrained")
        report.draw(figure)
        figure.savefig(draft, format=_format(name))

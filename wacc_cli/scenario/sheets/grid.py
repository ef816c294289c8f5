"""Opening a CSV file or a workbook as grids of cells."""

import csv
import io
import os
import re
import stat
from collections.abc import Callable, Iterator
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from wacc_cli.scenario.errors import (
    MAX_SCENARIO_BYTES,
    InputError,
    Problem,
    over_limit,
    quoted,
    suggest,
)
from wacc_cli.scenario.numbers import infer_mark, plain
from wacc_cli.scenario.text import decode

Cell: TypeAlias = str | float | bool | date
Rows: TypeAlias = list[list[Cell]]

MAX_SHEET_CELLS = 5_000_000
MAX_COLUMNS = 16_384


class Grid:
    """One sheet's cells, counted from A1."""

    def __init__(self, name: str, rows: Rows, delimiter: str = "") -> None:
        self.name, self.rows, self.delimiter = name, rows, delimiter

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row < len(self.rows) else []
        return cells[column] if column < len(cells) else ""

    def place(self, row: int, column: int) -> str:
        return f"{self.name}:{reference(row, column)}"

    def fault(self, row: int, column: int) -> str | None:
        """What is wrong with a cell, where the file knows more than the cell shows."""
        return None

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark that the sheet's own numbers show."""
        return infer_mark(
            {
                cell
                for row in self.rows
                for cell in row
                if isinstance(cell, str) and ("," in cell or "." in cell)
            }
        )


def reference(row: int, column: int) -> str:
    """A cell's name, such as C4."""
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def refusal(place: object, message: str) -> InputError:
    """The error for a fault in a sheet."""
    return InputError([Problem(message, place=str(place))])


def too_large(path: Path, what: str, limit: str) -> InputError:
    """The error for a sheet over a limit."""
    problem = over_limit(what, limit, "Save the forecast alone, in a file of its own.")
    return InputError([problem._replace(place=str(path))])


def open_grids(path: Path, sheet: str | None, is_known: Callable[[Cell], bool]) -> Iterator[Grid]:
    """The sheet named, or every sheet. A CSV's delimiter is the one giving most known cells."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise refusal(path, "is not a file. Name a CSV file or a workbook.")
        with open(path, "rb") as file:
            start = file.read(MAX_SCENARIO_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise refusal(path, f"cannot be read ({cause}). Check the path.") from None
    if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        from wacc_cli.scenario.sheets.workbooks import read_workbook

        yield from read_workbook(path, sheet)
    elif len(start) > MAX_SCENARIO_BYTES:
        raise too_large(path, "the file", f"{MAX_SCENARIO_BYTES // 10**6} MB")
    elif sheet is not None:
        raise refusal(path, "is a text file, so it has no sheets. Remove the sheet's name.")
    else:
        yield _text_grid(path, decode(start), is_known)


def choose_sheets(path: Path, names: list[str], wanted: str | None) -> list[str]:
    """The sheet asked for, in any case of letters; or all of them."""
    found = [
        name for name in names if wanted is None or name.strip().lower() == wanted.strip().lower()
    ]
    if wanted is not None and not found:
        raise refusal(path, f"has no sheet {quoted(wanted)}. {suggest(wanted, names)}")
    return found


def _text_grid(path: Path, text: str, is_known: Callable[[Cell], bool]) -> Grid:
    declared = re.match(r'"?sep=(.)"?\s*$', text[:12].partition("\n")[0])
    grids = []
    for delimiter in declared[1] if declared else "\t;,|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            if delimiter in text:
                grids.append(
                    Grid(str(path), [[plain(c) for c in row] for row in reader], delimiter)
                )
        except (csv.Error, ValueError) as error:
            message = f"is not a table ({error}). Close any open quotes, or save it again as CSV."
            raise refusal(f"{path}:{reader.line_num}", message) from None
    if not grids:
        raise refusal(path, "is not a table. Separate its cells with commas, semicolons or tabs.")
    if any(len(row) > MAX_COLUMNS for grid in grids for row in grid.rows):
        raise too_large(path, "a row", f"{MAX_COLUMNS:,} columns")
    if len(grids) == 1:
        return grids[0]
    return max(
        grids, key=lambda grid: sum(is_known(c) for row in grid.rows[:2000] for c in row if c)
    )

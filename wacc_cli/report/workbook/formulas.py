"""Spreadsheet formulas written as Python arithmetic.

A `Formula` holds its text and the means to calculate it, so that every cell can be stored
with its result, and the workbook's answer can be checked against the solver's.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from graphlib import TopologicalSorter
from typing import Any, TypeAlias

import numpy as np

Address: TypeAlias = tuple[str, int, int]
"""A sheet's name, a row and a column."""
Results: TypeAlias = Mapping[Address, Any]

_COMPARE, _ADD, _MULTIPLY, _POWER, _ATOM = range(5)
_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "+": (_ADD, operator.add),
    "-": (_ADD, operator.sub),
    "*": (_MULTIPLY, operator.mul),
    "/": (_MULTIPLY, operator.truediv),
    "^": (_POWER, operator.pow),
    "<": (_COMPARE, operator.lt),
    ">": (_COMPARE, operator.gt),
    "<=": (_COMPARE, operator.le),
    "=": (_COMPARE, operator.eq),
}


class Formula:
    """An expression. NaN stands for "n/a", and for any error."""

    __slots__ = ("calculate", "needs", "rank", "text")

    def __init__(
        self,
        text: str,
        calculate: Callable[[Results], Any],
        needs: tuple[Address, ...] = (),
        rank: int = _ATOM,
    ) -> None:
        self.text, self.calculate, self.needs, self.rank = text, calculate, needs, rank

    def __add__(self, other: "Term") -> "Formula":
        return _join(self, "+", other)

    def __radd__(self, other: "Term") -> "Formula":
        return _join(other, "+", self)

    def __sub__(self, other: "Term") -> "Formula":
        return _join(self, "-", other)

    def __rsub__(self, other: "Term") -> "Formula":
        return _join(other, "-", self)

    def __mul__(self, other: "Term") -> "Formula":
        return _join(self, "*", other)

    def __rmul__(self, other: "Term") -> "Formula":
        return _join(other, "*", self)

    def __truediv__(self, other: "Term") -> "Formula":
        return _join(self, "/", other)

    def __rtruediv__(self, other: "Term") -> "Formula":
        return _join(other, "/", self)

    def __pow__(self, other: "Term") -> "Formula":
        return _join(self, "^", other)

    def __neg__(self) -> "Formula":
        return _join(0, "-", self)

    def __lt__(self, other: "Term") -> "Formula":
        return _join(self, "<", other)

    def __le__(self, other: "Term") -> "Formula":
        return _join(self, "<=", other)

    def __gt__(self, other: "Term") -> "Formula":
        return _join(self, ">", other)

    def equals(self, other: "Term") -> "Formula":
        return _join(self, "=", other)


Term: TypeAlias = Formula | float | str


def formula(term: Term) -> Formula:
    """A number or a text as a formula."""
    if isinstance(term, Formula):
        return term
    if isinstance(term, str):
        return Formula('"' + term.replace('"', '""') + '"', lambda _: term)
    return Formula(
        f"{term:.17g}" if term != float(f"{term:g}") else f"{term:G}",
        lambda _: np.float64(term),
        (),
        _ATOM if term >= 0 else _COMPARE,
    )


ZERO, ONE = formula(0), formula(1)
NOT_AVAILABLE = Formula('"n/a"', lambda _: np.float64("nan"))
ERROR = Formula("NA()", lambda _: np.float64("nan"))


def _join(left: Term, sign: str, right: Term) -> Formula:
    a, b = formula(left), formula(right)
    if (sign in "+-" and b.text == "0") or (sign in "*/^" and b.text == "1"):
        return a
    if (sign, a.text) in (("+", "0"), ("*", "1")):
        return b
    if sign == "*" and "0" in (a.text, b.text):
        return ZERO
    rank, apply = _OPERATORS[sign]
    first = "" if (sign, a.text) == ("-", "0") else a.text if a.rank >= rank else f"({a.text})"
    second = b.text if b.rank > rank and not b.text.startswith("-") else f"({b.text})"
    if not first and b.rank == _POWER:  # A spreadsheet's minus binds tighter than its power.
        second = f"({second})"
    return Formula(
        first + sign + second,
        lambda r: apply(a.calculate(r), b.calculate(r)),
        a.needs + b.needs,
        rank,
    )


def _function(name: str, apply: Callable[..., Any]) -> Callable[..., Formula]:
    def call(*terms: Term) -> Formula:
        given = [formula(term) for term in terms]
        return Formula(
            f"{name}({','.join(each.text for each in given)})",
            lambda results: apply(*(each.calculate(results) for each in given)),
            tuple(address for each in given for address in each.needs),
        )

    return call


IF = _function("IF", lambda test, then, otherwise: then if test else otherwise)
AND = _function("AND", lambda *tests: all(tests))
OR = _function("OR", lambda *tests: any(tests))
ABS = _function("ABS", abs)
MAX = _function("MAX", lambda *numbers: np.max(np.hstack(numbers)))
MIN = _function("MIN", lambda *numbers: np.min(np.hstack(numbers)))
SUM = _function("SUM", np.sum)
SUMPRODUCT = _function("SUMPRODUCT", np.sum)
ISNUMBER = _function("ISNUMBER", np.isfinite)
IFERROR = _function(
    "IFERROR", lambda value, other: value if isinstance(value, str) or np.isfinite(value) else other
)


def add(terms: Iterable[Formula]) -> Formula:
    """The terms with plus signs between."""
    return reduce(operator.add, terms, ZERO)


def calculate_all(cells: Mapping[Address, Formula]) -> dict[Address, Any]:
    """Every cell's result, each after those that it needs. A circular reference is an error."""
    results: dict[Address, Any] = {}
    order = TopologicalSorter({address: cell.needs for address, cell in cells.items()})
    with np.errstate(all="ignore"):
        for address in order.static_order():
            results[address] = (
                cells[address].calculate(results) if address in cells else np.float64(0)
            )
    return results

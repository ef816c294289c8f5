"""The kinds of value that a key can hold: how each is read, and what it may be.

A kind is attached to a model's field with `Annotated`. The same kind reads a file, a
flag or a sheet's cell, and checks a whole array of what-if values.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError, core_schema

from wacc_cli.scenario.dates import read_date
from wacc_cli.scenario.errors import MAX_PERIODS, Problem, over_limit, quoted, suggest
from wacc_cli.scenario.keys import canonical_name
from wacc_cli.scenario.numbers import Number, Typed, is_number, plain, read_number

_COULD_BE_A_LIST = re.compile(
    r"(?:[1-9][0-9]{2},[1-9][0-9]{2}|[1-9][0-9]?,[1-9][0-9])(?:,[1-9][0-9]{1,2})+"
)
"""100,200,300 and 80,90,100 are each one number too. 1,234,567 and 100,000,000 are only that."""


_MOST_SUGGESTIONS = 100


class Stated(float):
    """A number that remembers how precisely it was typed."""

    half_unit: float


def as_validation_error(problems: list[Problem]) -> ValidationError:
    """Problems in the form that pydantic reports, and places under the right key."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError(
                problem.code, "{text}", {"text": problem.message, "of": problem}
            ),
            loc=problem.path,
            input=None,
        )
        for problem in problems
    ]
    return ValidationError.from_exception_data("Scenario", details, hide_input=True)


class Kind:
    """Reads one field. `read` raises ValueError with the cause and the remedy."""

    form: type[BaseModel] | None = None

    def read(self, value: object) -> Any:
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def _each(self, values: list[object], read: Any) -> list[Any]:
        """Read a list's entries, and report all the bad ones together."""
        entries, problems = [], []
        for i, value in enumerate(values):
            try:
                entries.append(read(value))
            except ValidationError as error:
                problems += [p._replace(path=(i, *p.path)) for p in problems_in(error, self.form)]
            except ValueError as error:
                problems.append(Problem(str(error), (i,)))
        if problems:
            raise as_validation_error(problems)
        return entries


@dataclass(frozen=True)
class Quantity(Kind):
    """A number; with `per`, a row of them; with `form` or `names`, the other things it may be."""

    unit: str
    """"amount" of money, "rate" (which includes shares), "number" or "whole" number."""
    low: float = -math.inf
    high: float = math.inf
    open_ends: bool = False
    bounds: str = ""
    per: str | None = None
    """"period" for N entries, "date" for N + 1, "step" for one between each pair of entries."""
    form: type[BaseModel] | None = None
    names: Mapping[str, str] | None = None
    keeps_precision: bool = False

    def but(self, **changes: Any) -> "Quantity":
        return replace(self, **changes)

    def allows(self, value: Any) -> Any:
        """Whether a number, or each number in an array, is in range."""
        if self.open_ends:
            return (value > self.low) & (value < self.high)
        return (value >= self.low) & (value <= self.high) & (abs(value) < math.inf)

    def read(self, value: object) -> Any:
        if isinstance(value, (float, Number)):
            return self.read_one(value)
        if self.form is not None and isinstance(value, (dict, self.form)):
            return self.form.model_validate(value)
        if self.names is not None and isinstance(value, str) and not is_number(value):
            return _choose(value, self.names, " It may also be a rate.")
        if self.per is not None and isinstance(value, str):
            value = _split_row(value)
        if self.per is not None and isinstance(value, (list, tuple, np.ndarray)):
            if len(value) > MAX_PERIODS + 1:
                too_long = over_limit("this row", f"{MAX_PERIODS:,} periods", "Use longer periods.")
                raise as_validation_error([too_long])
            return list(value) if self._are_plain(value) else self._each(list(value), self.read_one)
        return self.read_one(value)

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        dump = core_schema.plain_serializer_function_ser_schema(self.as_typed)
        return core_schema.no_info_plain_validator_function(self.read, serialization=dump)

    def as_typed(self, value: object) -> object:
        """A value in a form that reads back: a rate of 100% or more needs its sign."""
        if isinstance(value, list):
            return [self.as_typed(entry) for entry in value]
        if self.unit == "rate" and isinstance(value, float) and abs(value) >= 1:
            return f"{Decimal(repr(value)).scaleb(2):f}%"
        return value

    def _are_plain(self, values: Any) -> bool:
        """Whether these are all floats that can be taken as they are. This is only a short cut."""
        if self.unit == "whole" or self.keeps_precision or set(map(type, values)) != {float}:
            return False
        low, high, most = min(values), max(values), 1 if self.unit == "rate" else math.inf
        is_inside = max(self.low, -most) < low and high < min(self.high, most)
        return bool(is_inside and not math.isnan(sum(values)))

    def read_one(self, value: object) -> float:
        """Read a single number."""
        if type(value) is int and self.unit == "amount" and abs(value) < 1e300:
            value = float(value)
        if type(value) is float and self._are_plain((value,)):
            return value
        number = self._number(value)
        self._check_unit(number, value)
        if not self.allows(number.value):
            raise ValueError(f"{quoted(value)} is out of range. It must be {self.bounds}.")
        if self.unit == "whole":
            return int(number.value)
        if not self.keeps_precision:
            return number.value
        stated = Stated(number.value)
        stated.half_unit = number.half_unit
        return stated

    def _number(self, value: object) -> Number:
        if isinstance(value, Number):
            return value
        if value is None or (isinstance(value, str) and not plain(value)):
            raise ValueError("there is nothing here. Write a number (0 for none), or remove it.")
        if isinstance(value, str):
            return read_number(value, getattr(value, "mark", None), self.unit == "amount")
        if isinstance(value, Real | Decimal) and not isinstance(value, bool):
            return read_number(str(value).removesuffix(".0"), ".")
        raise ValueError(
            f"expected {'a row of numbers' if self.per else 'one number'}, {_not(value)}"
        )

    def _check_unit(self, number: Number, typed: object) -> None:
        value = number.value
        if self.unit == "rate" and not number.unit and abs(value) >= 1:
            raise ValueError(
                f"{quoted(typed)} is ambiguous as a rate. Write {value:g}% or {value / 100:g}"
                f"{' (or 100% for the whole)' if value == 1 else ''}."
            )
        allowed = {"rate": "%", "amount": "$", "number": "x%", "whole": ""}[self.unit]
        if number.unit not in allowed or (self.unit == "whole" and value != int(value)):
            wanted = {
                "rate": "a rate. Write it as 15.1% or 0.151",
                "amount": "an amount. Write a plain number, or use a key that takes a share",
                "number": "a plain number. Remove the currency",
                "whole": "a whole number. Write one, such as 5",
            }
            raise ValueError(f"{quoted(typed)} is not {wanted[self.unit]}.")


class Section(Kind):
    """A group of keys, or with `many` a list of such groups."""

    form: type[BaseModel]

    def __init__(self, form: type[BaseModel], many: bool = False, short_for: str = "") -> None:
        self.form, self.many, self.short_for = form, many, short_for

    def read(self, value: object) -> Any:
        if not self.many:
            return self._one(value)
        if not isinstance(value, list | tuple) or not value:
            raise ValueError(f"expected a list of one or more entries, {_not(value)}")
        return self._each(list(value), self._one)

    def _one(self, value: object) -> BaseModel:
        if self.short_for and isinstance(value, str):
            value = {self.short_for: value}
        if not isinstance(value, (dict, self.form)):
            raise ValueError(
                f"expected keys from: {', '.join(self.form.model_fields)}; {_not(value)}"
            )
        return self.form.model_validate(value)


class Keyed(Kind):
    """Values of one kind, under keys of the user's choosing."""

    def __init__(self, kind: Kind) -> None:
        self.kind, self.form = kind, kind.form

    def read(self, value: object) -> Any:
        if not isinstance(value, dict):
            raise ValueError(f"expected keys, each with its value, {_not(value)}")
        keys = list(value)
        try:
            return dict(zip(keys, self._each(list(value.values()), self.kind.read), strict=True))
        except ValidationError as error:
            found = problems_in(error, None)
            keyed = [p._replace(path=(keys[int(p.path[0])], *p.path[1:])) for p in found]
            raise as_validation_error(keyed) from None


class Choice(Kind):
    """One of a few words."""

    def __init__(self, *names: str, **aliases: str) -> None:
        self.names = {name: name for name in names} | aliases

    def read(self, value: object) -> str:
        return _choose(str(value), self.names)


class Text(Kind):
    """Any text, kept as it was typed."""

    def read(self, value: object) -> str:
        if isinstance(value, dict | list):
            raise ValueError("expected text. Put it in quotes if it starts with [ or {.")
        return str(value).encode(errors="replace").decode()


class YesNo(Kind):
    """True or false."""

    def read(self, value: object) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "on", "false", "no", "off"):
            raise ValueError(f"{quoted(value)} is not true or false. Write one of those.")
        return word in ("true", "yes", "on")


class Day(Kind):
    """A date."""

    def read(self, value: object) -> date:
        day = read_date(str(value.date() if isinstance(value, datetime) else value))
        if not 1000 <= day.year <= 8000:
            raise ValueError(f"the year {day.year} is out of range. Check the date.")
        return day


class Correlations(Kind):
    """Entries of the form [key, key, coefficient]."""

    def read(self, value: object) -> list[tuple[str, str, float]]:
        return self._each(list(value) if isinstance(value, list | tuple) else [value], self._one)

    def _one(self, entry: object) -> tuple[str, str, float]:
        if not isinstance(entry, list | tuple) or len(entry) != 3:
            raise ValueError("expected [key, key, coefficient]. Write [[ku, fcf.scale, 0.5]].")
        coefficient = Quantity("number", -1, 1, bounds="from -1 to 1").read_one(entry[2])
        return str(entry[0]), str(entry[1]), coefficient


class AsTyped(Kind):
    """A number whose kind is that of another key, so that it is read later."""

    def read(self, value: object) -> object:
        return value


@cache
def kinds_of(form: type[BaseModel]) -> dict[str, Kind]:
    """The kind of each of a model's fields."""
    return {name: field.metadata[0] for name, field in form.model_fields.items()}


def problems_in(error: ValidationError, form: type[BaseModel] | None) -> list[Problem]:
    """A validation error's faults, in our own words. `form` is the model that was validated."""
    problems = []
    for detail in error.errors(include_url=False, include_input=False):
        path, context = detail["loc"], detail.get("ctx", {})
        if "of" in context:
            problems.append(context["of"]._replace(path=path))
        elif detail["type"] == "extra_forbidden":
            is_few = len(problems) < _MOST_SUGGESTIONS
            remedy = _nearest_key(form, path) if is_few else "Remove it."
            problems.append(Problem(f"unknown key. {remedy}", path))
        elif detail["type"] == "missing":
            problems.append(Problem("this key is needed. Add it.", path))
        else:
            problems.append(Problem(str(context.get("error", detail["msg"])), path))
    return problems


def _nearest_key(form: type[BaseModel] | None, path: tuple[str | int, ...]) -> str:
    """Suggest the group that has this very key, or else the key that it most resembles."""
    for part in path[:-1]:
        if form is not None and part in form.model_fields:
            form = kinds_of(form)[str(part)].form
    kinds = {} if form is None else kinds_of(form)
    homes = [
        f"'{name}.{path[-1]}'"
        for name, kind in kinds.items()
        if isinstance(kind, Section) and path[-1] in kind.form.model_fields
    ]
    return f"Did you mean {' or '.join(homes)}?" if homes else suggest(str(path[-1]), kinds)


def _choose(word: str, names: Mapping[str, str], hint: str = "") -> str:
    name = word.strip() if word.strip() in names else canonical_name(word)
    if name not in names:
        raise ValueError(f"{quoted(word)} is not known. {suggest(name, names)}{hint}")
    return names[name]


def _not(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return f"not {'keys' if isinstance(value, dict) else 'this list'}. Check the brackets."
    return f"not {quoted(value)}. Correct it, or remove the key."


def row_entries(text: str) -> list[str]:
    """The entries of a row typed without brackets: by tabs, by `; `, by `, ` or by spaces."""
    text = plain(text)
    for separator in ("\t", ";", ", "):
        if separator in text:
            return [entry.strip() for entry in text.split(separator)]
    entries = " ".join(text.split()).replace(" %", "%").split()
    return entries if len(entries) > 1 and all(map(is_number, entries)) else [text]


def _split_row(text: str) -> object:
    entries = row_entries(text)
    if _COULD_BE_A_LIST.fullmatch(text):
        entries = text.split(",")
    if len(entries) == 1:
        return text
    if is_number(text):
        raise ValueError(
            f"{quoted(text)} could be one number or {len(entries)}. Write "
            f"[{', '.join(entries)}] for a row, or leave out the separators for one number."
        )
    if "\t" in text:
        entries = ["0" if entry == "-" else entry for entry in entries]
    return [Typed.of(entry, getattr(text, "mark", None)) for entry in entries]


AMOUNT = Quantity("amount", bounds="finite")
POSITIVE = Quantity("amount", 0, open_ends=True, bounds="above zero")
NOT_NEGATIVE = Quantity("amount", 0, bounds="zero or more: the key itself gives the sign")
NUMBER = Quantity("number", bounds="finite")
RATE = Quantity("rate", -1, open_ends=True, bounds="above -100%")
SHARE = Quantity("rate", 0, 1, bounds="from 0% to 100%")
ANY_SHARE = Quantity("rate", bounds="finite")
LEVERAGE = Quantity("rate", -1, 1, open_ends=True, bounds="between -100% and 100%")
TEXT, YES_NO, DAY = Text(), YesNo(), Day()


def whole(low: int, high: int = MAX_PERIODS) -> Quantity:
    """A whole number in a range."""
    return Quantity("whole", low, high, bounds=f"from {low:,} to the limit of {high:,}")

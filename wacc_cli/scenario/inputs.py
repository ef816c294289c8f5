"""A scenario's numbers as arrays by dotted key, so that many cases can share one shape."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wacc_cli.core.arrays import Array
from wacc_cli.scenario.addresses import NOT_MODEL_INPUTS, adjustments
from wacc_cli.scenario.errors import KeyPath
from wacc_cli.scenario.keys import dotted
from wacc_cli.scenario.keyset import walk
from wacc_cli.scenario.model import Scenario, origin_of
from wacc_cli.scenario.rules import has_debt


class Flat(NamedTuple):
    """One scenario's numbers in a line. Scenarios of equal `shape` can be solved together."""

    shape: Hashable
    layout: tuple[tuple[KeyPath, int | None], ...]
    """Each key, with its length if it is a list."""
    numbers: list[float]


class Inputs(NamedTuple):
    """Numbers for any count of cases, and a scenario that gives everything else."""

    scenario: Scenario
    numbers: dict[str, Array]
    """A single number is (cases,); a list is (entries, cases)."""
    changed: frozenset[str] = frozenset()
    """The keys whose numbers have not been through validation."""

    def varied(self, changes: Mapping[str, Array]) -> "Inputs":
        """These inputs, with an array of cases at some keys, or at entries such as `fcf.2`."""
        numbers, changed = dict(self.numbers), set(self.changed)
        for key, values in changes.items():
            row, _, entry = key.rpartition(".")
            if entry.isdigit():
                key, values = row, _with_entry(numbers[row], int(entry), values)
            numbers[key] = values
            changed.add(key)
        return Inputs(self.scenario, numbers, frozenset(changed))


def _with_entry(row: Array, entry: int, values: Array) -> Array:
    row = row + np.zeros_like(values)
    row[entry] = values
    return row


def flatten(scenario: Scenario) -> Flat:
    """Separate a scenario's numbers from its structure."""
    layout: list[tuple[KeyPath, int | None]] = []
    numbers: list[float] = []
    structure: list[Hashable] = [origin_of(scenario).periods, has_debt(scenario)]
    for path, _, value in walk(scenario):
        if path[0] in NOT_MODEL_INPUTS:
            continue
        if type(value) is float:
            layout.append((path, None))
            numbers.append(value)
        elif type(value) is list and (not value or type(value[0]) is float):
            layout.append((path, len(value)))
            numbers += value
        else:
            structure.append(
                (path, None if hasattr(value, "__dict__") or type(value) is list else value)
            )
    if scenario.adjust:
        for key, number in adjustments(scenario).items():
            layout.append(((key,), None))
            numbers.append(number)
    return Flat((tuple(layout), tuple(structure)), tuple(layout), numbers)


def gather(scenario: Scenario, flats: Sequence[Flat] | None = None) -> Inputs:
    """The inputs of one scenario, or of several of its shape as one case each."""
    flats = flats or [flatten(scenario)]
    table = np.ascontiguousarray(np.array([flat.numbers for flat in flats]).T)
    numbers, at = {}, 0
    for path, length in flats[0].layout:
        numbers[dotted(path)] = table[at] if length is None else table[at : at + length]
        at += 1 if length is None else length
    return Inputs(scenario, numbers)

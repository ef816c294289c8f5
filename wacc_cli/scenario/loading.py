"""Loading scenarios from files and streams, with each fault placed at its line and column."""

import io
import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from wacc_cli.scenario.errors import InputError, KeyPath, Problem, quoted
from wacc_cli.scenario.keys import key_path
from wacc_cli.scenario.model import Origin, Scenario, validate
from wacc_cli.scenario.text import TOO_LARGE, Document, documents
from wacc_cli.scenario.tree import Setting

if TYPE_CHECKING:
    from wacc_cli.scenario.yaml_tree import Parsed

STDIN = "-"


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read the one scenario in a YAML or JSON file. Raises `InputError` if it is bad."""
    return read_one(os.fspath(path))


def read_one(path: str, settings: Sequence[Setting] = ()) -> Scenario:
    """The scenario in a file that must hold exactly one."""
    found = (item for item in read(path, settings) if item is not None)
    first = next(found)
    if isinstance(first, InputError):
        raise first
    if next(found, None) is not None:
        message = "holds several scenarios, and one is needed here. Give each its own file."
        raise InputError([Problem(message, place=path)], path)
    return first


def read(path: str, settings: Sequence[Setting] = ()) -> Iterator[Scenario | InputError | None]:
    """Each scenario in a file, or its error. None means that the next may be slow to come."""
    name = "<stdin>" if path == STDIN else path.encode(errors="replace").decode()
    count = 0
    try:
        if path.lower().endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods")):
            raise InputError(f"is a sheet, not a scenario. Name it in one: forecast: {name}")
        with nullcontext(sys.stdin.buffer) if path == STDIN else open(path, "rb") as stream:
            may_wait = not stream.seekable()
            json_lines = path.lower().endswith((".jsonl", ".ndjson"))
            for document in documents(cast(io.BufferedIOBase, stream), json_lines):
                if document is not None:
                    yield from _Reader(document, name, count).scenarios(path, settings)
                    count += 1
                elif may_wait:
                    yield None
        if not count:
            raise InputError("holds no scenario. Run 'wacc init' for one to start from.")
    except OSError as error:
        message = f"cannot be read ({error.strerror}). Check the path."
        yield InputError([Problem(message, code="unreadable", place=name)], name)
    except InputError as error:
        yield InputError([problem._replace(place=name) for problem in error.problems], name)


def read_setting(text: str, flag: str = "--set") -> Setting:
    """A KEY=VALUE flag. The value is read as it would be in a file."""
    from wacc_cli.scenario.yaml_tree import parse

    key, equals, typed = text.partition("=")
    place = f"{flag} {quoted(text)}"
    if not equals or not key.strip():
        raise InputError([Problem("write KEY=VALUE, such as terminal.growth=3%.", place=place)])
    path, typed = key_path(key), typed.strip()
    if path[-1] in ("name", "units", "file", "sheet") or not typed.startswith(("[", "{", '"', "'")):
        return Setting(path, None if typed in ("null", "~") else typed, place)
    parsed = parse(typed)
    if parsed.faults:
        raise InputError([fault.problem._replace(place=place) for fault in parsed.faults])
    return Setting(path, parsed.tree, place)


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    tree = dict(pairs)
    if len(tree) < len(pairs):
        raise ValueError("repeated key")
    return tree


_NOT_SPACE = re.compile(r"\S")
_JSON = json.JSONDecoder(object_pairs_hook=_no_repeats)


def _json_values(text: str) -> list[tuple[Any, int, int]] | None:
    """Each JSON value in the text, with where it starts and ends. None if it is not JSON."""
    found, end = [], 0
    try:
        while first := _NOT_SPACE.search(text, end):
            if first[0] not in "{[":
                return None
            value, end = _JSON.raw_decode(text, first.start())
            found.append((value, first.start(), end))
    except (ValueError, RecursionError):
        return None
    return found


class _Reader:
    """One document, and the way back from a key to its place in it."""

    def __init__(self, document: Document, name: str, earlier: int) -> None:
        self.text, self.line = document.text or "", document.line
        self.too_large, self.name, self.earlier = document.text is None, name, earlier

    @cached_property
    def parsed(self) -> "Parsed":
        from wacc_cli.scenario.yaml_tree import parse

        return parse(self.text)

    def scenarios(self, path: str, settings: Sequence[Setting]) -> Iterator[Scenario | InputError]:
        source = f"{self.name}:{self.line}" if self.earlier else self.name
        if self.too_large:
            yield InputError([TOO_LARGE._replace(place=f"{self.name}:{self.line}")], source)
            return
        values = _json_values(self.text)
        if values and len(values) > 1:
            line, seen = self.line, 0
            for i, (_, start, end) in enumerate(values):
                line, seen = line + self.text.count("\n", seen, start), start
                part = _Reader(Document(self.text[start:end], line), self.name, self.earlier + i)
                yield from part.scenarios(path, settings)
            return
        tree = values[0][0] if values else self.parsed.tree
        faults = [] if values else [self._at(*fault) for fault in self.parsed.faults]
        if faults and not isinstance(tree, dict):
            yield InputError(faults, source)
            return
        origin = Origin(source, os.path.dirname(path), settings, self._locate)
        if isinstance(tree, list) and tree and all(isinstance(entry, dict) for entry in tree):
            for i, entry in enumerate(tree):
                yield self._validated(entry, origin._replace(source=f"{source}[{i}]"), [], (i,))
        else:
            yield self._validated(tree, origin, faults, ())

    def _validated(
        self, tree: object, origin: Origin, faults: list[Problem], within: KeyPath
    ) -> Scenario | InputError:
        if within:
            origin = origin._replace(locate=lambda problem: self._locate(problem, within))
        try:
            scenario = validate(tree, origin)
        except InputError as error:
            # A row that was split at the wrong commas has knock-on faults that would mislead.
            split = {fault.path[:1] for fault in faults if "comma" in fault.message}
            later = [p for p in error.problems if not split or "entries but needs" not in p.message]
            faults = faults + [p for p in later if p.path[:1] not in split]
        if faults:
            refused = InputError(sorted(faults, key=_line_number), origin.source)
            refused.files = _forecast_files(tree, origin.folder)
            return refused
        return scenario

    def _locate(self, problem: Problem, within: KeyPath = ()) -> Problem:
        places, path = self.parsed.places, problem.path
        if path[:2] == ("debt", "balance") and (*within, "debt", "balance") not in places:
            path = path[:1] + path[2:]
            problem = problem._replace(path=path)
        if not path and self.line == 1:
            return self._at(problem, *places.get(within, (0, 0)))._replace(excerpt="")
        path = (*within, *path, *[""] * problem.message.startswith("unknown key"))
        while path and path not in places:
            path = path[:-1]
        return self._at(problem, *places.get(path, (0, 0)))

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def _at(self, problem: Problem, line: int, column: int) -> Problem:
        text = self._lines[min(line, len(self._lines) - 1)]
        start = max(0, column - 50)
        shown = text[start : start + 74].replace("\t", " ")
        return problem._replace(
            place=f"{self.name}:{self.line + line}:{column + 1}",
            excerpt=f"{shown}\n{' ' * (column - start)}^" if shown.strip() else "",
        )


def _forecast_files(tree: object, folder: str) -> tuple[str, ...]:
    named = tree.get("forecast") if isinstance(tree, dict) else None
    named = named.get("file") if isinstance(named, dict) else named
    return (os.path.join(folder, named),) if isinstance(named, str) else ()


def _line_number(problem: Problem) -> int:
    line = problem.place.split(":")[-2:][0]
    return int(line) if line.isdecimal() else 0

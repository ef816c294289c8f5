"""YAML to a tree of typed text, with the place of every key and entry.

PyYAML's own loaders read `010` as 8, `NO` as false and `[1,050]` as [1, 40], let a repeated
key win, and expand aliases without bound. So the tree is built from the parser's events,
and every scalar stays text until its key says what it is.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import yaml

from wacc_cli.scenario.errors import MAX_DEPTH, MAX_VALUES, KeyPath, Problem
from wacc_cli.scenario.keys import canonical_key
from wacc_cli.scenario.tree import TOO_DEEP, TOO_MANY

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAB = "\ue009"
"""Stands for a tab between a row's entries while YAML, which dislikes tabs, is parsed."""
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " ")
_OPENS_SCALAR = r"(?<![^\s\[{,])"
_QUOTES = re.compile(
    rf"""{_OPENS_SCALAR}(?:"[^"\n]*"|'[^'\n]*'|#.*)"""
    r"|(?P<before>(?:^|[:\[{,-]) {0,40})[\u201c\u201e\u2018]"
    r"(?P<text>[^\u201c\u201d\u2018\n]{0,300}?)"
    r"[\u201c\u201d\u2019](?= *(?:[,\]}:#]|$))",
    re.MULTILINE,
)
_QUOTED_OR_SPACE = re.compile(
    rf"""{_OPENS_SCALAR}(?:"[^"\n]*"|'[^'\n]*')|[{"".join(map(chr, _SPACES))}]"""
)
_EMPTY_ENTRY = "an entry is empty. Write 0 for none, or remove the extra comma."


class Fault(NamedTuple):
    """A problem, with its line and column counted from zero."""

    problem: Problem
    line: int
    column: int


class Parsed(NamedTuple):
    """A document's tree, which is None if it could not be parsed at all."""

    tree: object
    places: dict[KeyPath, tuple[int, int]]
    faults: list[Fault]


class _FatalError(Exception):
    """Parsing cannot go on."""


def parse(text: str) -> Parsed:
    """Parse one YAML document."""
    text = _plain_layout(text)
    builder = _Builder(yaml.parse(text, Loader=_LOADER))
    tree = None
    try:
        tree = builder.document()
    except _FatalError:
        pass
    except yaml.MarkedYAMLError as error:
        builder.faults.append(_syntax_fault(error, text))
    except (yaml.YAMLError, UnicodeError):
        bad = re.search("[\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff\ud800-\udfff]", text)
        before = text[: bad.start() if bad else 0].split("\n")
        message = "this is not text: it holds a control character. Save the scenario as UTF-8 text."
        builder.faults.append(Fault(Problem(message), len(before) - 1, len(before[-1])))
    return Parsed(tree, builder.places, builder.faults)


def _plain_layout(text: str) -> str:
    """Undo what word processors and sheets do to YAML, leaving every line where it was."""
    if not text.isascii():
        text = _QUOTED_OR_SPACE.sub(lambda m: m[0] if len(m[0]) > 1 else " ", text)
        text = _QUOTES.sub(lambda m: m[0] if m["text"] is None else _straight(m), text)
    if "\t" in text:
        # A tab is one level of whatever indentation the rest of the file uses.
        level = min(map(len, re.findall(r"^ +(?=[^\s#])", text, re.MULTILINE)), default=2)
        text = "\n".join(_plain_tabs(line, level) for line in text.split("\n"))
    return text


def _straight(match: re.Match[str]) -> str:
    return match["before"] + "'" + match["text"].replace("'", "''") + "'"


def _plain_tabs(line: str, level: int) -> str:
    body = line.lstrip(" \t")
    indent = line[: len(line) - len(body)].expandtabs(level)
    pieces = re.split(r"([ \t]+)", body.rstrip(" \t"))
    for i in range(1, len(pieces), 2):
        is_dash = i == 1 and pieces[0] == "-"
        is_layout = is_dash or pieces[i - 1][-1] in ":,[{" or pieces[i + 1][0] in "#,:]}"
        pieces[i] = pieces[i].replace("\t", " " if is_layout else _TAB)
    return indent + "".join(pieces)


def _syntax_fault(error: yaml.MarkedYAMLError, text: str) -> Fault:
    mark, cause = error.problem_mark, error.problem or "a syntax error"
    line, column = (mark.line, mark.column) if mark else (0, 0)
    if "nesting depth" in cause:
        return Fault(TOO_DEEP, line, column)
    lines = text.split("\n")
    if "node content" in cause and line < len(lines) and lines[line][column : column + 1] == ",":
        return Fault(Problem(_EMPTY_ENTRY), line, column)
    unclosed = "flow" in (error.context or "") or "scanning a" in (error.context or "")
    if unclosed and error.context_mark:
        line, column = error.context_mark.line, error.context_mark.column
    remedy = (
        "Check the indentation, the colon and space after each key, and that brackets and "
        "quotes are closed. Put text that holds : or starts with a symbol in quotes."
    )
    return Fault(Problem(f"this is not valid YAML ({cause}). {remedy}"), line, column)


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.places: dict[KeyPath, tuple[int, int]] = {}
        self.faults: list[Fault] = []
        self.anchors: dict[str, tuple[object, int]] = {}
        self.values = 0

    def document(self) -> object:
        nodes = (event for event in self.events if isinstance(event, yaml.NodeEvent))
        first = next(nodes, None)
        tree = None if first is None else self._node(first, (), 0)
        if (second := next(nodes, None)) is not None:
            self._fault(Problem("a second document starts here. Put --- before it."), second)
        return tree

    def _fault(self, problem: Problem, event: Any) -> None:
        self.faults.append(Fault(problem, *_start(event)))

    def _node(self, event: Any, path: KeyPath, depth: int) -> object:
        self.places[path] = _start(event)
        before, value = self.values, None
        self.values += 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"*{event.anchor} is not defined above. Define it, or put it in quotes."
                self._fault(Problem(message, path), event)
                raise _FatalError
            value, size = self.anchors[str(event.anchor)]
            self.values += size
        if self.values > MAX_VALUES or (
            depth >= MAX_DEPTH and not isinstance(event, yaml.ScalarEvent)
        ):
            self._fault(TOO_MANY if self.values > MAX_VALUES else TOO_DEEP, event)
            raise _FatalError
        if isinstance(event, yaml.AliasEvent):
            return value
        if event.tag and event.tag.rpartition(":")[2] not in ("str", "int", "float", "seq", "map"):
            self._fault(
                Problem("YAML tags are not read. Remove the !, or use quotes.", path), event
            )
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in ("~", "null") and path[-1:] != ("name",)
            value = None if is_null else event.value.replace(_TAB, "\t")
            self.values += len(event.value) // 64  # Long text, too, could be repeated by aliases.
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, path, depth)
        else:
            value = self._mapping(path, depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def _sequence(self, start: Any, path: KeyPath, depth: int) -> object:
        entries: list[object] = []
        events = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            entries.append(self._node(event, (*path, len(entries)), depth + 1))
            events.append(event)
        if not start.flow_style:
            return entries
        if len(entries) == 1 and isinstance(entries[0], str) and "\t" in entries[0]:
            return entries[0]
        tight = [(a, b) for a, b in pairwise(events) if _comma_between_digits(a, b)]
        groups = [b for _, b in tight if re.match("0[0-9]", b.value)]
        if tight and (groups or len(tight) < len(events) - 1) and path[:1] != ("correlations",):
            a, b = tight[0]
            message = (
                f"the comma in {a.value},{b.value} could be inside one number or between two. "
                f'Put such a number in quotes ("{a.value},{b.value}"), or a space after the comma.'
            )
            self._fault(Problem(message, path), a)
        return entries

    def _mapping(self, path: KeyPath, depth: int) -> object:
        tree: dict[str, object] = {}
        merged: dict[str, object] = {}
        name, last = "", None
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                self._fault(Problem("a key must be a plain word. Check the brackets.", path), key)
                raise _FatalError
            event = next(self.events)
            if _comma_between_digits(last, key) and getattr(event, "value", None) == "":
                # {growth: 2,5%}: no key starts with a digit, so the comma is the number's.
                tree[name], last = f"{tree[name]},{key.value}", key
                continue
            name, last = canonical_key(key.value), event
            value = self._node(event, (*path, name), depth + 1)
            if not isinstance(event, yaml.ScalarEvent) or not event.value:
                self.places[(*path, name)] = _start(key)
            self.places[(*path, name, "")] = _start(key)  # The key's own place.
            if name == "<<" and isinstance(value, dict):
                merged = value | merged
            elif name in tree:
                self._fault(Problem("is given twice. Keep one.", (*path, name)), key)
            else:
                tree[name] = value
        return merged | tree


def _start(event: Any) -> tuple[int, int]:
    return event.start_mark.line, event.start_mark.column


def _comma_between_digits(a: Any, b: Any) -> bool:
    """Whether two unquoted scalars have nothing between their digits but a comma."""
    return (
        all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (a, b))
        and (a.end_mark.line, a.end_mark.column + 1) == (b.start_mark.line, b.start_mark.column)
        and a.value[-1:].isdigit()
        and b.value[:1].isdigit()
    )

"""From bytes to the text of each scenario in a file or stream, in flat memory."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wacc_cli.scenario.errors import MAX_SCENARIO_BYTES, InputError, over_limit

_BLOCK = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_BOUNDARY = re.compile(r"(---|\.\.\.)(?=\s|$)")
_JSON_LINE = re.compile(r'\s*\{\s*(".*)?\}\s*')

TOO_LARGE = over_limit(
    "the scenario", f"{MAX_SCENARIO_BYTES // 10**6} MB", "Separate scenarios with --- lines."
)


class Document(NamedTuple):
    """The text of one YAML document, or one line of JSON Lines. None if it is too large."""

    text: str | None
    line: int


def _encoding(start: bytes) -> tuple[str, str]:
    """The codec for a file that starts so, and how it treats bytes that do not fit."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name, "replace"
    if len(start) >= 2 and (start[0] == 0) != (start[1] == 0):
        return ("utf-16-be" if start[0] == 0 else "utf-16-le"), "replace"
    return "utf-8-sig", "surrogateescape"


def _or_windows(text: str) -> str:
    """Text whose bytes were not UTF-8, read as Windows-1252."""
    if text.isascii() or not _NOT_UTF8.search(text):
        return text
    return text.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def decode(data: bytes) -> str:
    """A whole file's text."""
    return _or_windows(data.decode(*_encoding(data)))


def _lines(stream: io.BufferedIOBase) -> Iterator[str | None]:
    """Each line; and None before each read, which may have to wait."""
    block = stream.read1(_BLOCK)
    while 0 < len(block) < 4 and (more := stream.read1(_BLOCK)):
        block += more
    name, errors = _encoding(block)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(name)(errors), True)
    rest = ""
    while True:
        *lines, rest = (rest + decoder.decode(block, final=not block)).split("\n")
        yield from lines
        if len(rest) > MAX_SCENARIO_BYTES:
            raise InputError([TOO_LARGE])
        if not block:
            break
        yield None
        block = stream.read1(_BLOCK)
    if rest:
        yield rest


def documents(stream: io.BufferedIOBase, json_lines: bool) -> Iterator[Document | None]:
    """Split a stream into scenarios. None means that the next one may be slow to come.

    A stream is JSON Lines if it is named so, or if its first line is a whole JSON object.
    """
    held: list[str] = []
    start, size, started = 1, 0, False
    for number, line in _numbered(_lines(stream)):
        if line is None:
            yield None
            continue
        line = line.removeprefix("\ufeff")
        if line.startswith("```") or (json_lines and line.startswith(("#", "//"))):
            line = ""  # A fence that came with a pasted example, or a comment.
        if not started and line.strip():
            started = True
            json_lines = (json_lines and line[0] != "[") or bool(_JSON_LINE.fullmatch(line))
        boundary = _BOUNDARY.match(line)
        if json_lines and not boundary:
            if line.strip():
                yield Document(
                    _or_windows(line) if len(line) <= MAX_SCENARIO_BYTES else None, number
                )
            continue
        if boundary:
            yield from _document(held, start, size)
            held, start, size, line, json_lines = [], number, 0, "   " + line[3:], False
        if size <= MAX_SCENARIO_BYTES:
            size += len(line if line.isascii() else line.encode(errors="replace")) + 1
            held.append(line)
            if size > MAX_SCENARIO_BYTES:
                yield Document(None, start)
        elif (size := size + len(line) + 1) > 4 * MAX_SCENARIO_BYTES:
            return  # No next scenario is in sight, and the stream may never end.
    yield from _document(held, start, size)


def _numbered(lines: Iterable[str | None]) -> Iterator[tuple[int, str | None]]:
    number = 0
    for line in lines:
        number += line is not None
        yield number, line


def _document(lines: list[str], start: int, size: int) -> Iterator[Document]:
    has_content = any(line.strip() and line.lstrip()[0] not in "#%" for line in lines)
    if has_content and size <= MAX_SCENARIO_BYTES:
        yield Document(_or_windows("\n".join(lines)), start)

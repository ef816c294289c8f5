"""Writing a file whole or not at all, and never over an input."""

import os
import stat
import sys
from collections.abc import Iterable
from contextlib import suppress

from wacc_cli.scenario.errors import InputError, Problem


class PendingFile:
    """A file that is written under another name beside it, and takes its own when complete."""

    def __init__(self, path: str, flag: str) -> None:
        self.path, self._place = path, f"{flag} {path}"
        self._target = os.path.realpath(path)
        if os.path.isdir(path):
            raise self.refusal("is a folder. Name a file.")
        self._is_device = os.path.exists(path) and not os.path.isfile(path)
        self.draft = path
        if not self._is_device:
            self.draft = os.path.join(
                os.path.dirname(self._target), f".wacc-{os.urandom(6).hex()}.tmp"
            )
            try:
                open(self.draft, "x").close()
            except OSError as error:
                raise self.unwritable(error) from None

    def refusal(self, message: str) -> InputError:
        return InputError([Problem(message, code="bad_output", place=self._place)])

    def unwritable(self, error: OSError) -> InputError:
        return self.refusal(
            f"cannot be written ({error.strerror}). Check the folder, and close the file if "
            "another program has it open."
        )

    def protect(self, inputs: Iterable[str]) -> None:
        """Refuse to be any of these files, under whatever name. `-` is standard input."""
        if not os.path.isfile(self._target):
            return
        for path in inputs:
            try:
                found = os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)
            except (OSError, ValueError):
                continue
            if os.path.samestat(found, os.stat(self._target)):
                raise self.refusal("is one of the inputs, and would be lost. Choose another name.")

    def commit(self) -> None:
        """Give the finished draft its name."""
        if self._is_device:
            return
        try:
            if os.path.exists(self._target):
                os.chmod(self.draft, stat.S_IMODE(os.stat(self._target).st_mode))
            os.replace(self.draft, self._target)
        except OSError as error:
            raise self.unwritable(error) from None

    def discard(self) -> None:
        """Remove the draft, if it is still there."""
        if not self._is_device:
            with suppress(OSError):
                os.remove(self.draft)


def create(path: str, text: str) -> None:
    """Write a new file. One that exists already is left alone."""
    try:
        with open(path, "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        cause = (
            "exists already"
            if isinstance(error, FileExistsError)
            else f"cannot be written ({error.strerror})"
        )
        raise InputError(
            [Problem(f"{cause}. Choose another name.", code="bad_output", place=path)]
        ) from None

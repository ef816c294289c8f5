"""A progress bar on a terminal's standard error, for work that turns out to be long."""

import sys
import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import rich.progress

_PATIENCE_SECONDS = 0.5


class Progress:
    """Shows nothing until the work has taken a moment, and leaves nothing behind."""

    def __init__(self) -> None:
        self.enabled = sys.stderr.isatty()
        self._started, self._done = time.monotonic(), 0
        self._bar: rich.progress.Progress | None = None

    def advance(self, count: int, share: float | None) -> None:
        """`count` more are done, which makes `share` of the whole, if that is known."""
        self._done += count
        if not self.enabled or time.monotonic() - self._started < _PATIENCE_SECONDS:
            return
        if self._bar is None:
            from rich import console, progress

            self._bar = progress.Progress(
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TextColumn("{task.description}"),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self._bar.add_task("", total=None if share is None else 1)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=share, description=f"{self._done:,} done")

    def stop(self) -> None:
        """Clear the bar for good."""
        self.enabled = False
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

"""A progress bar on standard error, shown on a terminal once work has lasted a moment."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.5


class ProgressBar:
    """A progress callback and a context manager. Call `clear` before printing anything."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._quiet_until = time.monotonic() + _QUIET_SECONDS
        self._bar: Progress | None = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if not self._on_terminal or time.monotonic() < self._quiet_until:
            return
        if self._bar is None:
            self._bar = _new_bar()
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], description=stage, completed=done, total=total)

    def clear(self) -> None:
        """Take the bar off the screen until work has again lasted a moment."""
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
        self._quiet_until = time.monotonic() + _QUIET_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()


def _new_bar() -> Progress:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=None)
    return bar

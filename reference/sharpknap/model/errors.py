"""The errors that the library raises, each with the exit status that the command gives it."""

from collections.abc import Mapping
from typing import Self


class SharpknapError(Exception):
    """Base of every error of ours. It reads "file: place: cause"."""

    exit_status = 2

    def __init__(self, cause: str, *, place: str = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.place = place

    def within(self, place: str) -> Self:
        """Name the larger thing in which the error lies: a line, then a file."""
        self.place = ": ".join(filter(None, (place, self.place)))
        return self

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.place, self.cause)))


class InputError(SharpknapError, ValueError):
    """A problem, file or argument is malformed."""


class NoSolutionError(SharpknapError):
    """A sample was asked of a problem that has no solution."""


class LemmaViolation(SharpknapError):
    """A checked statement is false. `witness` says where, with both sides of the inequality."""

    exit_status = 1

    def __init__(
        self, cause: str, *, lemma: str = "", witness: Mapping[str, object] | None = None
    ) -> None:
        super().__init__(cause)
        self.lemma = lemma
        self.witness = dict(witness or {})

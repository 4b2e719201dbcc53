"""The stated limits on input, and the default limits on work."""

from sharpknap.model.answers import Answer
from sharpknap.model.errors import SharpknapError
from sharpknap.model.notation import outward

MAX_DIGITS = 100_000
"""Decimal digits in one number of a problem, once its exponent is written out."""

MAX_ITEMS = 5_000_000
"""Numbers in one list of a problem."""

MAX_PROBLEM_BITS = 1 << 30
"""Bits in one list of a problem, also after rationals are scaled to integers."""

DEFAULT_MEMORY = 1 << 30
"""Bytes that a method may plan to use. With the interpreter, this fits under a 2 GB cap."""

DEFAULT_WORK = 120
"""Work that one problem may take, in units of about a CPU second, estimated and never timed."""


class LimitError(SharpknapError):
    """Valid input is past a stated limit, or past what the chosen method covers.

    `best` is the tightest interval that was proved before stopping, if any.
    """

    exit_status = 3

    def __init__(self, cause: str, *, place: str = "", best: Answer | None = None) -> None:
        super().__init__(cause, place=place)
        self.best = best

    def __str__(self) -> str:
        if self.best is None:
            return super().__str__()
        lower, upper = outward(self.best.lower, self.best.upper)
        return f"{super().__str__()}. The best interval proved is [{lower}, {upper}]"

    def detached(self) -> "LimitError":
        """A copy without the traceback, which would keep the attempt's memory alive."""
        return LimitError(self.cause, place=self.place, best=self.best)

"""What an audit needs of somebody's counter or sampler, be it a command or a function."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from sharpknap.model.gmp import mpq
from sharpknap.model.notation import brief
from sharpknap.model.problems import Problem

SOON = 1e-3


class Run(NamedTuple):
    """What is asked in one run. Only a sampler is asked for `draws`."""

    problem: Problem
    seed: int
    draws: int | None = None

    @property
    def who(self) -> str:
        """The program, in a message."""
        return "the counter" if self.draws is None else "the sampler"


@dataclass(frozen=True)
class Result:
    """What a run printed or returned, and its standard `errors`. `ending` is for a message."""

    value: object
    errors: str = ""
    ending: str = ""


@dataclass(frozen=True)
class NoResult:
    """Why a run gave nothing to judge. `ending` is the last that the program said about it."""

    outcome: Literal["crash", "timeout", "unreadable"]
    reason: str
    ending: str = ""


class Program(Protocol):
    """It is pickled to reach a worker."""

    @property
    def takes_seed(self) -> bool:
        """Whether runs with different seeds are independent of one another."""

    @property
    def input_format(self) -> str:
        """The format in which a problem is saved for it."""

    def run(self, run: Run) -> Result | NoResult:
        """Ask once."""

    def reproduction(self, run: Run, file: str | None) -> str:
        """One line with which a person can repeat a run, whose problem may be in a `file`."""


def timed_out(run: Run, timeout: mpq, ending: str = "") -> NoResult:
    """The result of a run that was stopped."""
    return NoResult("timeout", f"{run.who} gave no answer within {brief(timeout)} s", ending)


def seconds(timeout: mpq) -> float:
    """A time limit for the operating system, which takes none much above a year."""
    return max(int(min(timeout, mpq(10**7)) * 1000) / 1000, SOON)

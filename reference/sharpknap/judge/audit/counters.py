"""What an audit needs of a counter, and a Python function as one."""

import inspect
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, Protocol

from sharpknap.judge.claims import Claim
from sharpknap.judge.counter_output import read_claim
from sharpknap.model.answers import Answer
from sharpknap.model.errors import SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import brief
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem

_SOON = 1e-3


@dataclass(frozen=True)
class NoClaim:
    """Why a run gave nothing to judge. `output` is the end of what the counter said about it."""

    outcome: Literal["crash", "timeout", "unreadable"]
    reason: str
    output: str = ""


class Counter(Protocol):
    """Somebody's counter. It is pickled to reach a worker."""

    @property
    def takes_seed(self) -> bool:
        """Whether runs with different seeds are independent of one another."""

    def run(self, problem: Problem, seed: int) -> Claim | NoClaim:
        """Ask for one count."""

    def reproduction(self, problem: Problem, seed: int) -> str:
        """One line with which a person can repeat that run."""


def timed_out(timeout: mpq, output: str = "") -> NoClaim:
    """The result of a run that was stopped."""
    return NoClaim("timeout", f"the counter gave no answer within {brief(timeout)} s", output)


@dataclass(frozen=True)
class Function:
    """A callable from a problem to its count. It is given a `seed` if it has such a parameter."""

    function: Callable[..., object]
    timeout: mpq

    @property
    def takes_seed(self) -> bool:
        try:
            return "seed" in inspect.signature(self.function).parameters
        except (TypeError, ValueError):  # a compiled function may have no signature
            return False

    def run(self, problem: Problem, seed: int) -> Claim | NoClaim:
        keywords = {"seed": seed} if self.takes_seed else {}
        try:
            with _time_limit(self.timeout):
                result = self.function(problem, **keywords)
        except _TimeIsUp:
            return timed_out(self.timeout)
        except (Exception, SystemExit) as error:
            _, *frames = traceback.extract_tb(error.__traceback__)
            said = traceback.format_list(frames[-2:]) + traceback.format_exception_only(error)
            return NoClaim("crash", f"the counter raised {type(error).__name__}", "".join(said))
        try:
            return read_claim(result.upper if isinstance(result, Answer) else result)
        except SharpknapError as error:
            return NoClaim("unreadable", f"the counter's result is unreadable: {error}")

    def reproduction(self, problem: Problem, seed: int) -> str:
        name = getattr(self.function, "__name__", "")
        seeded = f", seed={seed}" * self.takes_seed
        return f"{name if name.isidentifier() else 'counter'}({_expression(problem)}{seeded})"


def _expression(problem: Problem) -> str:
    if isinstance(problem, Knapsack):
        bounds = "" if problem.bounds is None else f", bounds={list(problem.bounds)}"
        return f"Knapsack({list(problem.weights)}, {problem.capacity}{bounds})"
    if isinstance(problem, MultiKnapsack):
        return f"MultiKnapsack({list(map(list, problem.weights))}, {list(problem.capacities)})"
    return f"Table({list(problem.rows)}, {list(problem.columns)})"


class _TimeIsUp(BaseException):
    """Not an `Exception`, so that the counter's own handlers let it through."""


@contextmanager
def _time_limit(timeout: mpq) -> Iterator[None]:
    """Only the main thread can be interrupted; elsewhere a late answer is refused when it comes."""
    started = time.monotonic_ns()
    if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
        handler = signal.signal(signal.SIGALRM, _raise_time_is_up)
        # Somebody else's alarm, such as a test's own time limit, is put back afterwards.
        left, interval = signal.setitimer(signal.ITIMER_REAL, seconds(timeout))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, signal.SIG_DFL if handler is None else handler)
            if left:
                left = max(left - (time.monotonic_ns() - started) / 10**9, _SOON)
                signal.setitimer(signal.ITIMER_REAL, left, interval)
    else:
        yield
    if time.monotonic_ns() - started > timeout * 10**9:
        raise _TimeIsUp


def _raise_time_is_up(*_: object) -> None:
    raise _TimeIsUp


def seconds(timeout: mpq) -> float:
    """A time limit for the operating system, which takes none much above a year."""
    return max(int(min(timeout, mpq(10**7)) * 1000) / 1000, _SOON)

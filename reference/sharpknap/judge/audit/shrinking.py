"""Shrinking a failure. Whole items go first, and then hypothesis lowers the numbers that are left.

Hypothesis generates nothing here. It is handed the failure as a saved example, so the result does
not depend on its random search, and it writes no file.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from sharpknap.judge.audit.draws import numbers_in
from sharpknap.judge.audit.families import Case
from sharpknap.judge.audit.reductions import reductions, size, with_numbers
from sharpknap.judge.audit.trials import Trial
from sharpknap.model.problems import Problem

DEFAULT_EFFORT = 500
"""Runs of the counter that shrinking may take."""

# A slow outcome counts as many runs. No clock is read, so the result is the same everywhere.
_EFFORT = {"timeout": 200, "undecided": 25}
_FEW_NUMBERS = 24


class Shrinker:
    """Keeps in `best` the smallest trial so far with the first one's outcome."""

    def __init__(self, first: Trial, examine: Callable[[Case], Trial], effort: int) -> None:
        self.best = first
        self._examine, self._effort = examine, effort
        self._failed: dict[Problem, bool] = {first.case.problem: True}

    def shrink(self) -> None:
        """Go on until nothing smaller fails, or the effort is spent."""
        before = None
        while self._effort > 0 and before is not self.best:
            self.reduce_structure()
            before = self.best
            if self._effort > 0 and len(numbers_in(before.case.problem)) <= _FEW_NUMBERS:
                self.reduce_numbers()

    def reduce_structure(self) -> None:
        """Cycle through the reductions until a whole turn gains nothing."""
        candidates, position, idle = reductions(self.best.case.problem), 0, 0
        while idle < len(candidates) and self._effort > 0:
            before, problem = self.best, candidates[position % len(candidates)]()
            if problem is not None and size(problem) < size(before.case.problem):
                self._fails(problem)
            if self.best is before:
                position, idle = (position + 1) % len(candidates), idle + 1
            else:
                candidates, idle = reductions(self.best.case.problem), 0

    def reduce_numbers(self) -> None:
        """Lower the numbers, alone and together, with hypothesis."""
        shape = self.best.case.problem
        numbers = [int(number) for number in numbers_in(shape)]
        _shrink_with_hypothesis(numbers, lambda smaller: self._fails(with_numbers(shape, smaller)))

    def _fails(self, problem: Problem) -> bool:
        if problem not in self._failed and self._effort > 0:
            trial = self._examine(replace(self.best.case, problem=problem))
            self._effort -= _EFFORT.get(trial.outcome, 1)
            self._failed[problem] = trial.outcome == self.best.outcome
            if self._failed[problem] and size(trial.case.problem) <= size(self.best.case.problem):
                self.best = trial
        return self._failed.get(problem, False)


class _StillFails(Exception):
    """Tells hypothesis that an example is a failing one."""


def _shrink_with_hypothesis(start: list[int], fails: Callable[[tuple[int, ...]], bool]) -> None:
    from unittest import SkipTest

    from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
    from hypothesis import strategies as st
    from hypothesis.database import InMemoryExampleDatabase, choices_to_bytes

    class Saved(InMemoryExampleDatabase):
        def fetch(self, key: bytes) -> list[bytes]:
            # An example that replays exactly is taken to be shrunk already, hence the spare choice.
            return [choices_to_bytes([*start, 0])]

    @settings(
        settings.get_profile("default"),
        database=Saved(),
        derandomize=False,
        phases=[Phase.reuse, Phase.shrink],
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @seed(0)
    @given(st.tuples(*(st.integers(0, number) for number in start)))
    def search(numbers: tuple[int, ...]) -> None:
        if fails(numbers):
            raise _StillFails

    # Under pytest's --hypothesis-seed no saved example is read, and hypothesis skips the search.
    with suppress(_StillFails, SkipTest):
        search()

"""Shrinking a failure. Whole items go first, and then each number that is left is lowered."""

from collections.abc import Callable
from dataclasses import replace

from sharpknap.judge.audit.trials import Trial
from sharpknap.judge.cases.families import Case
from sharpknap.judge.cases.measures import items_in, naive_steps, numbers_in, size
from sharpknap.judge.cases.reductions import reductions, with_numbers
from sharpknap.model.meter import Progress
from sharpknap.model.problems import Problem

_FEW_NUMBERS = 24


class Shrinker:
    """Keeps in `best` the smallest trial so far with the first one's outcome.

    `examine` returns the runs that it made for a case, of which the last one counts.
    """

    def __init__(self, first: Trial, examine: Callable[[Case], list[Trial]], effort: int) -> None:
        self.best = first
        self._examine, self._effort, self._spent = examine, effort, 0
        self._tried: set[tuple[int, tuple[int, int]]] = set()
        self._progress: Progress = lambda *_: None

    def shrink(self, progress: Progress) -> None:
        """Go on until nothing smaller fails, or the effort is spent."""
        self._progress, before = progress, None
        while self._spent < self._effort and before is not self.best:
            self._reduce_structure()
            before = self.best
            count = len(numbers_in(before.case.problem))
            for place in range(count if count <= _FEW_NUMBERS else 0):
                self._lower(place)

    def _reduce_structure(self) -> None:
        """Cycle through the reductions until a whole turn gains nothing."""
        candidates, position, idle = reductions(self.best.case.problem), 0, 0
        while idle < len(candidates) and self._spent < self._effort:
            problem = candidates[position % len(candidates)]()
            if problem is not None and self._improves(problem):
                candidates, idle = reductions(self.best.case.problem), 0
            else:
                position, idle = (position + 1) % len(candidates), idle + 1

    def _lower(self, place: int) -> None:
        """Bisect for the least magnitude of one number that still fails."""
        shape = self.best.case.problem
        numbers = numbers_in(shape)
        if place >= len(numbers):  # a part of a relation failed alone, and took its place
            return
        sign = -1 if numbers[place] < 0 else 1
        low, high = 0, -int(-sign * numbers[place] // 1)
        # Most numbers cannot be lowered at all, which one run tells.
        middle = high - 1
        while low < high:
            numbers[place] = sign * middle
            if self._improves(with_numbers(shape, numbers)):
                high = middle
            else:
                low = middle + 1
            middle = (low + high) // 2

    def _improves(self, problem: Problem) -> bool:
        """Whether a problem is smaller and fails too, in which case it is the new best."""
        key = (hash(problem), size(problem))
        if self._spent >= self._effort or key in self._tried:
            return False
        self._tried.add(key)
        if key[1] >= size(self.best.case.problem):
            return False
        self._progress("shrinking", self._spent, self._effort)
        trials = self._examine(replace(self.best.case, problem=problem))
        self._spent += sum(map(_effort_of, trials))
        if not trials or trials[-1].outcome != self.best.outcome:
            return False
        self.best = min(trials[-1], self.best, key=lambda trial: size(trial.case.problem))
        return True


def _effort_of(trial: Trial) -> int:
    """A slow run counts as many. No clock is read, so the result is the same everywhere."""
    problem = trial.case.problem
    running = min(items_in(problem) // 16, 6) + min(naive_steps(problem) // 400_000, 24)
    judging = trial.steps // 40_000 + (trial.draws or 0) // 400
    return 1 + running + judging + 200 * (trial.outcome == "timeout")

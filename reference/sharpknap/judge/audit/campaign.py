"""The course of an audit: run the cases, weigh the misses, shrink the failure, and report."""

from __future__ import annotations

from collections import Counter as Tally
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice, tee
from typing import TYPE_CHECKING, get_args

from sharpknap.formats.found import plural
from sharpknap.judge.audit import binomial
from sharpknap.judge.audit.draws import Kind, Sizes
from sharpknap.judge.audit.families import Case, cases_of, in_turn, reseeded
from sharpknap.judge.audit.reductions import size
from sharpknap.judge.audit.reports import AuditReport, Finding
from sharpknap.judge.audit.shrinking import Shrinker
from sharpknap.judge.audit.trials import Examiner, Outcome, Trial
from sharpknap.judge.claims import Verdict
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Progress
from sharpknap.model.notation import brief, scientific
from sharpknap.model.problems import Problem
from sharpknap.oracle.scheduling import Interrupted, in_order

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SUSPECTS = 4
"""Families whose misses are followed up with fresh runs."""
_TEST_LEVEL = binomial.SIGNIFICANCE / (1 + _SUSPECTS)
"""One test looks at all the cases together, and one at each suspect."""
_PERSISTENT = mpq(1, 1000)
"""While shrinking, a problem must be missed so often in a row that luck has this chance."""

_NOT_PASSED: dict[Outcome, str] = {
    "crash": "the counter crashed on {} of {}",
    "unreadable": "the counter's output was unreadable on {} of {}",
    "timeout": "the counter timed out on {} of {}; raise --timeout, or set --max-items or "
    "--max-bits to what it supports",
    "unfinished": "a worker was lost on {} of {}",
    "undecided": "no claim is refuted, but no interval settles {} of {}",
}


@dataclass(frozen=True)
class Settings:
    """Which cases to run, how often a run may miss, and the effort for shrinking."""

    kind: Kind
    families: tuple[str, ...]
    cases: int
    seed: int
    sizes: Sizes
    delta: mpq
    shrink_runs: int


class Campaign:
    """One audit. `report` tells what is known so far, also after `run` was interrupted."""

    def __init__(self, examiner: Examiner, settings: Settings) -> None:
        self._examiner, self._settings = examiner, settings
        seen: set[Problem] = set()
        self._streams = {
            family: cases_of(settings.kind, family, settings.seed, settings.sizes, seen)
            for family in settings.families
        }
        self._cases = list(islice(in_turn(self._streams.values()), settings.cases))
        if not self._cases:
            raise InputError("no problem of these families is within --max-items and --max-bits")
        self._trials: list[Trial] = []
        self._too_often: tuple[str, list[Trial]] | None = None
        self._shrinker: Shrinker | None = None
        self._complete = False

    def run(self, executor: Executor | None = None, progress: Progress | None = None) -> None:
        """Only the first pass is spread over the executor; each later run depends on the last."""
        self._first_pass(executor, progress)
        if self._settings.delta:
            self._weigh_misses(executor)
        self._complete = True
        worst = self._worst()
        if worst is not None and worst.outcome in ("wrong", "crash", "unreadable"):
            effort, runs = self._settings.shrink_runs, 0

            def examine(case: Case) -> Trial:
                nonlocal runs
                runs += 1
                if progress is not None:
                    progress("shrinking", runs, effort)
                return self._examine_again(case, executor)

            self._shrinker = Shrinker(worst, examine, effort)
            self._shrinker.shrink()

    def report(self) -> AuditReport:
        """The verdict. It is `holds` only if every case was run and judged."""
        tallies = {family: Tally[str]() for family in self._settings.families}
        for trial in self._trials:
            tallies[trial.case.family][trial.outcome] += 1
        worst = self._worst() if self._shrinker is None else self._shrinker.best
        return AuditReport(
            *self._verdict(worst),
            kind=self._settings.kind,
            seed=self._settings.seed,
            families={family: dict(tally) for family, tally in tallies.items()},
            finding=None if worst is None else self._finding(worst),
        )

    def _first_pass(self, executor: Executor | None, progress: Progress | None) -> None:
        last = len(self._cases)
        with closing(self._results(self._cases, executor)) as trials:
            for done, trial in enumerate(trials, 1):
                self._trials.append(trial)
                if progress is not None:
                    progress("auditing", done, len(self._cases))
                if trial.outcome == "wrong" and not self._settings.delta:
                    # One more turn of the families shows which of them share the fault.
                    last = min(last, done + len(self._streams) - 1)
                if trial.outcome == "timeout" or done == last:
                    return

    def _results(
        self, cases: Iterable[Case], executor: Executor | None
    ) -> Generator[Trial, None, None]:
        asked, answered = tee(cases)
        tasks = (partial(self._examiner.attempt, case) for case in asked)
        with closing(in_order(tasks, executor)) as results:
            for result in results:
                case = next(answered)
                if isinstance(result, InputError):
                    raise result
                if isinstance(result, Trial):
                    yield result
                elif not isinstance(result, Interrupted):
                    yield Trial(case, "unfinished", str(result))

    def _weigh_misses(self, executor: Executor | None) -> None:
        """Test all the cases together, then the families that missed most, on fresh runs."""
        misses = [trial for trial in self._trials if trial.outcome == "wrong"]
        if self._refutes(self._trials, "in all", planned=len(self._cases)):
            return
        runs = 3 * binomial.streak(self._settings.delta, _TEST_LEVEL)
        for family, _ in Tally(miss.case.family for miss in misses).most_common(_SUSPECTS):
            if self._trials[-1].outcome == "timeout":
                return
            first = _smallest([miss for miss in misses if miss.case.family == family])
            # Without a seed, a second run on the same problem may just repeat the first.
            if self._examiner.counter.takes_seed:
                cases, where = reseeded(first.case, "follow-up"), f"on one problem of {family}"
            else:
                cases, where = self._streams[family], f"on further problems of {family}"
            fresh = self._follow_up(islice(cases, runs), executor)
            if self._refutes(fresh, where, planned=runs):
                return

    def _follow_up(self, cases: Iterator[Case], executor: Executor | None) -> list[Trial]:
        """Give up once the misses are fewer than delta allows. That only spares the counter."""
        start, misses = len(self._trials), 0
        with closing(self._results(list(cases), executor)) as trials:
            for runs, trial in enumerate(trials, 1):
                self._trials.append(trial)
                misses += trial.outcome == "wrong"
                if trial.outcome == "timeout" or misses + 1 <= runs * self._settings.delta:
                    break
        return self._trials[start:]

    def _refutes(self, trials: list[Trial], where: str, planned: int) -> bool:
        """A run that was planned but not made counts as a hit."""
        misses, delta = [t for t in trials if t.outcome == "wrong"], self._settings.delta
        chance = binomial.tail(planned, len(misses), delta)
        if chance <= _TEST_LEVEL:
            bound = scientific(chance, 2, round_up=True)
            reason = (
                f"{len(misses)} of {plural(planned, 'run')} missed {where}; at delta "
                f"{brief(delta)} that has a chance of at most {bound}"
            )
            self._too_often = reason, misses
        return self._too_often is not None

    def _examine_again(self, case: Case, executor: Executor | None) -> Trial:
        """Under delta, one miss says little about a problem, so it takes a streak of them."""
        cases, delta = [case], self._settings.delta
        if delta:
            cases += islice(reseeded(case, "streak"), binomial.streak(delta, _PERSISTENT) - 1)
        for one in cases:
            [trial] = self._results([one], executor)
            if trial.outcome != "wrong":
                break
        return trial

    def _worst(self) -> Trial | None:
        if self._too_often is not None:
            # The family with the most misses is the least likely to be there by bad luck.
            misses = self._too_often[1]
            [(family, _)] = Tally(miss.case.family for miss in misses).most_common(1)
            return _smallest([miss for miss in misses if miss.case.family == family])
        excused = ("right", "wrong") if self._settings.delta else ("right",)
        for outcome in get_args(Outcome):
            found = [trial for trial in self._trials if trial.outcome == outcome]
            if found and outcome not in excused:
                return _smallest(found)
        return None

    def _verdict(self, worst: Trial | None) -> tuple[Verdict, str]:
        if self._too_often is not None:
            return "refuted", self._too_often[0]
        tally = Tally(trial.outcome for trial in self._trials)
        cases, delta = plural(len(self._trials), "case"), self._settings.delta
        if worst is not None and worst.outcome == "wrong":
            return "refuted", f"the counter is wrong on {tally['wrong']} of {cases}"
        if not self._complete:
            return "undecided", f"interrupted after {cases}"
        if worst is not None:
            return "undecided", _NOT_PASSED[worst.outcome].format(tally[worst.outcome], cases)
        if delta:
            return (
                "holds",
                f"{tally['wrong']} of {cases} missed, too few to refute delta {brief(delta)}",
            )
        return "holds", f"{self._examiner.tolerance} on {cases}"

    def _finding(self, trial: Trial) -> Finding:
        case, counter = trial.case, self._examiner.counter
        problems = case.problems()
        return Finding(
            outcome=trial.outcome,
            family=case.family,
            problem=case.problem,
            reason=trial.reason,
            reproduce="; ".join(counter.reproduction(problem, case.seed) for problem in problems),
            claim=trial.claims[0] if trial.claims else None,
            interval=trial.interval,
            related=tuple(zip(problems[1:], trial.claims[1:], strict=False)),
            output=trial.output,
        )


def _smallest(trials: list[Trial]) -> Trial:
    return min(trials, key=lambda trial: size(trial.case.problem))

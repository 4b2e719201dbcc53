"""The course of an audit: run the cases, climb the ladders, give a verdict, shrink a failure."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice, tee
from typing import TYPE_CHECKING, get_args

from sharpknap.formats.found import plural
from sharpknap.judge.audit.coverage import what_next
from sharpknap.judge.audit.findings import finding_of
from sharpknap.judge.audit.misses import MissTest
from sharpknap.judge.audit.records import Record
from sharpknap.judge.audit.reports import AuditReport
from sharpknap.judge.audit.settings import Settings
from sharpknap.judge.audit.shrinking import Shrinker
from sharpknap.judge.audit.trials import Examiner, Outcome, Trial, attempt
from sharpknap.judge.cases import families
from sharpknap.judge.cases.families import Case
from sharpknap.judge.cases.measures import bits_of, items_in, numbers_in
from sharpknap.judge.claims import Verdict
from sharpknap.judge.reasons import reading_hint
from sharpknap.model.errors import InputError
from sharpknap.model.meter import Progress
from sharpknap.model.notation import brief
from sharpknap.model.problems import Problem
from sharpknap.oracle.scheduling import Interrupted, in_order

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FOLLOW_UPS = 32
"""Misses of the first pass that are followed up."""
_FURTHER_PASSES = 8
"""While the misses are suspicious, so many times the cases may be added."""

_NOT_PASSED: dict[Outcome, str] = {
    "crash": "{who} crashed on {count}",
    "unreadable": "{who}'s output was unreadable on {count}",
    "timeout": "{who} timed out on {count}; raise --timeout, or set --max-items or --max-bits to "
    "what it supports",
    "unfinished": "a worker was lost on {count}",
    "undecided": "no claim is refuted, but no interval settles {count}",
}


class Campaign:
    """One audit. `report` tells what is known so far, also after an interrupt."""

    def __init__(self, examiner: Examiner, settings: Settings) -> None:
        self._examiner, self._settings = examiner, settings
        seen: set[Problem] = set()
        self._streams = {
            family: families.cases_of(settings.scope, family, settings.seed, seen)
            for family in settings.families
        }
        self._record = Record(settings.families, settings.ladders)
        self._test = MissTest(settings.delta) if settings.delta else None
        self._suspect: str | None = None
        self._too_slow: list[tuple[int, int]] = []
        self._shrinker: Shrinker | None = None
        self._executor: Executor | None = None
        self._progress: Progress = lambda *_: None
        self._complete = False

    def run(self, executor: Executor | None = None, progress: Progress | None = None) -> None:
        """Up to the verdict. Only the passes are spread out; each other run depends on the last."""
        self._executor, self._progress = executor, progress or self._progress
        cases, record = families.in_turn(self._streams.values()), self._record
        for miss in self._pass(cases):
            self._follow_up(miss)
        for ladder in self._settings.ladders:
            self._climb(ladder)
        for _ in range(_FURTHER_PASSES):
            if self._test is not None and self._test.is_suspicious and not self._is_over():
                self._pass(cases)
        if not record.tally() and not record.rung_tally():
            raise InputError("no problem of these families is within --max-items and --max-bits")
        self._complete = True

    def shrink(self) -> None:
        """After `run`, look for a smaller failure. The verdict stays as it is."""
        worst = self._worst()
        if worst is not None and worst.outcome in ("wrong", "crash", "unreadable"):
            self._shrinker = Shrinker(worst, self._examine_again, self._settings.shrink_runs)
            self._shrinker.shrink(self._progress)

    def verdict(self) -> tuple[Verdict, str]:
        """With its reason. It is `holds` only if every case was run and judged."""
        record, worst, who = self._record, self._worst(), self._settings.who
        tally, rungs = record.tally(), record.rung_tally()
        judged = {"case": tally.total(), "rung": rungs["right"] + rungs["wrong"]}
        runs = " and ".join(plural(n, unit) for unit, n in judged.items() if n) or "0 cases"
        if worst is not None and worst.outcome == "wrong":
            reason = f"{who} is wrong on {tally['wrong'] + rungs['wrong']} of {runs}"
            reason = (self._test and self._test.refutation) or reason
            return "refuted", reason + reading_hint(record.fitting_readings())
        if not self._complete:
            return "undecided", f"interrupted after {runs}"
        if worst is not None:
            count = f"{tally[worst.outcome]} of {plural(tally.total(), 'case')}"
            return "undecided", _NOT_PASSED[worst.outcome].format(who=who, count=count)
        if not any(judged.values()):
            return "undecided", "no rung was passed"
        if self._test is not None:
            return "holds", f"{self._test}, too few to refute delta {brief(self._settings.delta)}"
        return "holds", f"{self._examiner} on {runs}"

    def report(self) -> AuditReport:
        """This writes a large witness to its file, if the settings name a folder."""
        settings, record, (verdict, reason) = self._settings, self._record, self.verdict()
        worst = self._worst() if self._shrinker is None else self._shrinker.best
        holds, climbs, program = verdict == "holds", record.climbs(), self._examiner.program
        return AuditReport(
            verdict,
            reason,
            kind=settings.scope.kind,
            seed=settings.seed,
            families={family: dict(tally) for family, tally in record.families.items()},
            finding=None if worst is None else finding_of(worst, program, settings.witness_dir),
            ladders=climbs,
            covered=record.coverage if holds else None,
            advice=what_next(settings.scope, climbs, settings.seed) if holds else None,
        )

    def _pass(self, cases: Iterator[Case]) -> list[Trial]:
        """The next so many cases. It returns the first misses that delta may excuse."""
        last, misses = self._settings.cases, list[Trial]()
        with closing(self._results(islice(cases, last))) as trials:
            for done, trial in enumerate(trials, 1):
                self._add(trial)
                self._progress("auditing", done, self._settings.cases)
                if trial.outcome == "wrong" and self._test is None:
                    # One more turn of the families shows which share the fault, if that is quick.
                    last = min(last, done + (len(self._streams) - 1) * self._settings.is_quick)
                elif trial.outcome == "wrong" and len(misses) < _FOLLOW_UPS:
                    misses.append(trial)
                if trial.outcome == "timeout" or done == last or (self._test and self._is_over()):
                    break
        return misses

    def _climb(self, ladder: str) -> None:
        """A rung that gets no verdict ends the ladder, and is not held against the program."""
        if self._is_over():
            return
        cases = self._settings.rungs(ladder)
        for done, case in enumerate(cases):
            self._progress(ladder, done, len(cases))
            items, bits = items_in(case.problem), bits_of(numbers_in(case.problem))
            where = f"at {plural(items, 'item')} and {plural(bits, 'bit')}"
            if any(items >= i and bits >= b for i, b in self._too_slow):
                self._record.stops.setdefault(ladder, f"{where}: a smaller problem timed out")
                continue
            for trial in self._results([case]):
                self._add(trial)
                if trial.outcome == "wrong":
                    self._follow_up(trial)
                elif trial.outcome != "right":
                    self._record.stops[ladder] = f"{where}: {trial.reason}"
                    self._too_slow += [(items, bits)] * (trial.outcome == "timeout" and items > 64)
                    return
            if self._is_over():
                return

    def _follow_up(self, miss: Trial) -> None:
        """Ask for more of the same, for as long as it keeps being missed."""
        case, test, settings = miss.case, self._test, self._settings
        if test is None or self._is_over():
            return
        # Without a seed, a second run on the same problem may just repeat the first.
        if self._examiner.program.takes_seed:
            cases, where = families.reseeded(case, "follow-up"), "one problem"
        elif case.rung is None:
            cases, where = self._streams[case.family], "further problems"
        else:
            rung = families.rung_cases(settings.scope, case.family, case.rung, settings.seed)
            cases, where = islice(rung, 1, None), "one rung"
        test.follow_up(f"on {where} of {case.family}")
        for trial in chain.from_iterable(self._results([case]) for case in cases):
            self._add(trial, following=True)
            judged = trial.outcome in ("right", "wrong")
            if self._is_over() or not judged or not test.is_worth_following:
                break

    def _add(self, trial: Trial, *, following: bool = False) -> None:
        self._record.add(trial)
        if self._test is not None and trial.outcome in ("right", "wrong"):
            self._test.add(trial.outcome == "wrong", following=following)
            if self._test.refutation is not None:
                self._suspect = trial.case.family if following else self._record.most_missed()

    def _results(self, cases: Iterable[Case]) -> Generator[Trial, None, None]:
        asked, answered = tee(cases)
        tasks = (partial(attempt, self._examiner, case) for case in asked)
        with closing(in_order(tasks, self._executor)) as results:
            for result in results:
                case = next(answered)
                if isinstance(result, InputError):
                    raise result
                if isinstance(result, Trial):
                    yield result
                elif result is not None and not isinstance(result, Interrupted):
                    yield Trial(case, "unfinished", str(result))

    def _examine_again(self, case: Case) -> list[Trial]:
        """Under delta, one miss says little about a problem, so it takes a streak of them."""
        if not self._settings.scope.admits(case.problem):
            return []
        repeats = islice(
            families.reseeded(case, "streak"), self._test.streak - 1 if self._test else 0
        )
        trials: list[Trial] = []
        for one in [case, *repeats]:
            trials += self._results([one])
            if not trials or trials[-1].outcome != "wrong":
                break
        return trials

    def _is_over(self) -> bool:
        """After a refutation nothing is left to learn, and after a time-out it would take long."""
        return self._wrong() is not None or self._record.smallest("timeout") is not None

    def _wrong(self) -> Trial | None:
        if self._test is None:
            return self._record.smallest("wrong")
        return None if self._suspect is None else self._record.smallest("wrong", self._suspect)

    def _worst(self) -> Trial | None:
        others = map(self._record.smallest, get_args(Outcome)[1:])
        return self._wrong() or next(filter(None, others), None)

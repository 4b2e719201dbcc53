"""`audit` and `audit_sampler`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Unpack, cast

from sharpknap.formats.writing import dumps
from sharpknap.judge.audit.campaign import Campaign
from sharpknap.judge.audit.commands import Command, words_of
from sharpknap.judge.audit.functions import Function
from sharpknap.judge.audit.programs import Program
from sharpknap.judge.audit.protocols import CommandLike, CounterLike, SamplerLike
from sharpknap.judge.audit.reports import AuditReport
from sharpknap.judge.audit.samplers.examining import DEFAULT_DRAWS, SamplerExaminer, draws_of
from sharpknap.judge.audit.settings import (
    AnyOptions,
    AuditOptions,
    SamplerOptions,
    Settings,
    settings_for,
)
from sharpknap.judge.audit.trials import CounterExaminer
from sharpknap.judge.cases.draws import Scope
from sharpknap.judge.cases.families import cases_of
from sharpknap.judge.claims import require_reading
from sharpknap.judge.totals import total_mass
from sharpknap.judge.verification import tolerance_for
from sharpknap.methods.request import meter_for
from sharpknap.model.errors import InputError
from sharpknap.model.meter import Progress
from sharpknap.model.numbers import positive
from sharpknap.model.problems import Problem
from sharpknap.oracle.scheduling import require_executor

if TYPE_CHECKING:
    from concurrent.futures import Executor

DEFAULT_TIMEOUT = 10
DEFAULT_WORK = 20
ITEMS_PER_WORK = 2500
"""With `large`, the default limit grows by a second for so many items."""


def audit(
    counter: CounterLike,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Unpack[AuditOptions],
) -> AuditReport:
    """Run a counter on seeded problems, judge every answer, and shrink a failure.

    The counter is a callable from a problem to its count, or a command in which `{}` stands for
    a file. The options are those of `sharpknap audit`. The report is the same on any `executor`.

    >>> def strict(problem):
    ...     sums = [0]
    ...     for weight in problem.weights:
    ...         sums += [s + weight for s in sums if s + weight < problem.capacity]
    ...     return len(sums)
    >>> report = audit(strict, max_items=10)
    >>> report.verdict, report.finding.reproduce
    ('refuted', 'strict(Knapsack([0], 0))')
    """
    return _report(
        campaign_for(counter, cast(AnyOptions, options), sampler=False), executor, progress
    )


def audit_sampler(
    sampler: SamplerLike,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Unpack[SamplerOptions],
) -> AuditReport:
    """Like `audit`: every draw must be a solution, and their distribution the right one.

    The sampler is called as `sample` is, with a problem, a number of draws and a `seed`; or it is a
    command with `{draws}` and `{seed}`. A right one is refuted by at most one audit in a million.

    >>> def nothing(problem, draws, seed):
    ...     return [[0] * problem.n] * draws
    >>> audit_sampler(nothing).finding.reason
    'item 1 is 1 in 0 of 4,000 draws, and the chance of that is 0.5'
    """
    return _report(
        campaign_for(sampler, cast(AnyOptions, options), sampler=True), executor, progress
    )


def campaign_for(
    given: Callable[..., object] | CommandLike, options: AnyOptions, *, sampler: bool
) -> Campaign:
    """Read a caller's arguments."""
    settings = settings_for(options, sampler=sampler)
    program = _program(given, settings, options)
    tolerance = tolerance_for(options.get("eps", 0), options.get("two_sided", False))
    default_work = DEFAULT_WORK + (settings.scope.large or 0) // ITEMS_PER_WORK
    work = positive(options.get("max_work", default_work), "max_work")
    meter_for(work, memory := options.get("max_memory"))  # a bad limit is raised at once
    if sampler:
        draws = draws_of(options.get("draws", DEFAULT_DRAWS))
        trials = settings.cases + sum(len(settings.rungs(name)) for name in settings.ladders)
        return Campaign(
            SamplerExaminer(program, tolerance.eps, draws, trials, work, memory), settings
        )
    reading = require_reading(options.get("answer", "count"))
    if reading == "probability":
        total_mass(_specimen(settings.scope))
    return Campaign(CounterExaminer(program, tolerance, reading, work, memory), settings)


def _report(
    campaign: Campaign, executor: Executor | None, progress: Progress | None
) -> AuditReport:
    try:
        campaign.run(require_executor(executor), progress)
        campaign.shrink()
    except KeyboardInterrupt as interrupt:
        report = vars(interrupt)["report"] = campaign.report()
        interrupt.add_note(str(report))
        raise
    return campaign.report()


def _program(
    given: Callable[..., object] | CommandLike, settings: Settings, options: AnyOptions
) -> Program:
    timeout = positive(options.get("timeout", DEFAULT_TIMEOUT), "timeout")
    if callable(given):
        return Function(given, timeout)
    input_format = options.get("input_format", "json")
    try:
        dumps(_specimen(settings.scope), input_format)
    except InputError as error:
        raise error.within("input format") from None
    return Command(words_of(given, sampler=settings.sampler), input_format, timeout)


def _specimen(scope: Scope) -> Problem:
    """A problem of the scope's kind, on which an option that cannot work is refused at once."""
    return next(cases_of(Scope(scope.kind, source=scope.source), "plain", 0, set())).problem

"""`audit`, and the reading of its arguments."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias, TypedDict, Unpack

from sharpknap.formats.writing import dumps
from sharpknap.judge.audit.campaign import Campaign, Settings
from sharpknap.judge.audit.commands import Command, words_of
from sharpknap.judge.audit.counters import Counter, Function
from sharpknap.judge.audit.draws import Kind, Sizes
from sharpknap.judge.audit.families import cases_of, chosen_families, sizes_for
from sharpknap.judge.audit.reports import AuditReport
from sharpknap.judge.audit.shrinking import DEFAULT_EFFORT
from sharpknap.judge.audit.trials import Examiner
from sharpknap.judge.verification import tolerance_for
from sharpknap.methods.request import meter_for
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Progress
from sharpknap.model.notation import brief
from sharpknap.model.numbers import Number, natural, non_negative, positive
from sharpknap.oracle.scheduling import require_executor

if TYPE_CHECKING:
    from concurrent.futures import Executor

CounterLike: TypeAlias = Callable[..., object] | str | Sequence[str | os.PathLike[str]]

DEFAULT_CASES = 160
DEFAULT_LARGE_CASES = 12
DEFAULT_TIMEOUT = 10
DEFAULT_WORK = 20
MAX_CASES = 100_000
MAX_DELTA = mpq(9, 10)


class AuditOptions(TypedDict, total=False):
    """The keywords of `audit`, named as the options of the command line."""

    kind: Kind
    eps: Number
    two_sided: bool
    delta: Number
    cases: Number | None
    seed: Number
    families: Iterable[str] | None
    max_items: Number | None
    max_bits: Number | None
    large: Number | None
    input_format: str
    timeout: Number
    shrink_runs: Number
    max_work: Number
    max_memory: int | str | None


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
    campaign = campaign_for(counter, **options)
    campaign.run(require_executor(executor), progress)
    return campaign.report()


def campaign_for(counter: CounterLike, **options: Unpack[AuditOptions]) -> Campaign:
    """Read a caller's arguments."""
    settings = settings_for(options)
    examiner = Examiner(
        _counter(counter, settings.kind, options),
        tolerance_for(options.get("eps", 0), options.get("two_sided", False)),
        positive(options.get("max_work", DEFAULT_WORK), "max_work"),
        options.get("max_memory"),
    )
    meter_for(examiner.max_work, examiner.max_memory)  # a bad limit is raised at once
    return Campaign(examiner, settings)


def settings_for(options: AuditOptions) -> Settings:
    """Read the arguments that choose the cases."""
    for name in options.keys() - AuditOptions.__annotations__.keys():
        known = ", ".join(AuditOptions.__annotations__)
        raise InputError(f"unknown option {name!r}; the options are {known}")
    kind = options.get("kind", "knapsack")
    sizes = sizes_for(options.get("max_items"), options.get("max_bits"), options.get("large"))
    large = sizes.large is not None
    delta = non_negative(options.get("delta", 0), "delta")
    if delta > MAX_DELTA:
        raise InputError(f"must be at most {MAX_DELTA}, found {brief(delta)}", place="delta")
    if (asked := options.get("cases")) is None:
        asked = DEFAULT_LARGE_CASES if large else DEFAULT_CASES
    if not 1 <= (cases := natural(asked, "cases")) <= MAX_CASES:
        raise InputError(f"expected from 1 to {MAX_CASES:,}, found {brief(cases)}", place="cases")
    return Settings(
        kind=kind,
        # A relation takes several runs, so it would miss more often than delta.
        families=chosen_families(kind, options.get("families"), large=large, related=not delta),
        cases=cases,
        seed=natural(options.get("seed", 0), "seed"),
        sizes=sizes,
        delta=delta,
        shrink_runs=natural(options.get("shrink_runs", DEFAULT_EFFORT), "shrink_runs"),
    )


def _counter(counter: CounterLike, kind: Kind, options: AuditOptions) -> Counter:
    timeout = positive(options.get("timeout", DEFAULT_TIMEOUT), "timeout")
    if callable(counter):
        return Function(counter, timeout)
    input_format = options.get("input_format", "json")
    try:
        dumps(next(cases_of(kind, "plain", 0, Sizes(), set())).problem, input_format)
    except InputError as error:
        raise error.within("input format") from None
    return Command(words_of(counter), input_format, timeout)

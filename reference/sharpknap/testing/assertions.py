"""Assertions for any test framework. Only a proved `holds` passes."""

import tempfile
from typing import Unpack

from sharpknap.formats.writing import dumps
from sharpknap.judge.audit.auditing import audit, audit_sampler
from sharpknap.judge.audit.protocols import CounterLike, SamplerLike
from sharpknap.judge.audit.settings import AuditOptions, SamplerOptions
from sharpknap.judge.claims import Reading
from sharpknap.judge.reasons import shortened, truth_in_words
from sharpknap.judge.verification import verify
from sharpknap.model.numbers import Number
from sharpknap.model.problems import Problem


def assert_count(
    problem: Problem,
    claim: Number,
    *,
    eps: Number = 0,
    two_sided: bool = False,
    answer: Reading = "count",
    max_work: Number | None = None,
) -> None:
    """Fail unless `verify` proves the claim.

    >>> from sharpknap import Knapsack
    >>> assert_count(Knapsack([3, 5, 7], 10), 5)
    Traceback (most recent call last):
    AssertionError: refuted: too low for claim = truth
      problem     {"version": 1, "kind": "knapsack", "weights": [3, 5, 7], "capacity": 10}
      claim       5
      truth       6
    """
    __tracebackhide__ = True
    result = verify(problem, claim, eps=eps, two_sided=two_sided, answer=answer, max_work=max_work)
    if not result:
        raise AssertionError(
            f"{result.verdict}: {result.reason}\n"
            f"  problem     {dumps(problem)}"
            f"  claim       {shortened(result.printed or result.claim)}\n"
            f"  truth       {truth_in_words(result.interval)}"
        )


def assert_counter(counter: CounterLike, **options: Unpack[AuditOptions]) -> None:
    """Fail, showing the shrunk problem, unless the counter passes `audit` with these options.

    >>> assert_counter(lambda problem: 1, families=["no-items"])
    """
    __tracebackhide__ = True
    options.setdefault("witness_dir", tempfile.gettempdir())
    report = audit(counter, **options)
    if not report:
        raise AssertionError(str(report))


def assert_sampler(sampler: SamplerLike, **options: Unpack[SamplerOptions]) -> None:
    """The same for `audit_sampler`."""
    __tracebackhide__ = True
    options.setdefault("witness_dir", tempfile.gettempdir())
    report = audit_sampler(sampler, **options)
    if not report:
        raise AssertionError(str(report))

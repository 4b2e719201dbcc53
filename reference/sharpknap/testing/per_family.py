"""An audit cut into one part for each family, which the pytest plugin runs as separate tests."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast
from unittest import SkipTest

from sharpknap.judge.audit.auditing import audit
from sharpknap.judge.audit.protocols import CounterLike
from sharpknap.judge.audit.settings import AnyOptions, AuditOptions, settings_for
from sharpknap.judge.cases.families import cases_of, ladder_cases
from sharpknap.model.errors import InputError


@dataclass(frozen=True, repr=False)
class AuditCounter:
    """The fixture `audit_counter`. Called with a counter, it asserts that it passes one family."""

    family: str
    has_cases: bool
    options: AuditOptions

    def __call__(self, counter: CounterLike) -> None:
        __tracebackhide__ = True
        options: AuditOptions = {"witness_dir": tempfile.gettempdir(), **self.options}
        report = audit(counter, **options)
        if report.verdict == "undecided" and self.family in report.ladders:
            raise SkipTest(f"{self.family} stopped {report.ladders[self.family].stopped}")
        if not report:
            raise AssertionError(str(report))

    def __repr__(self) -> str:
        return f"<audit of {self.family}>"


def family_audits(given: Mapping[str, object]) -> list[AuditCounter]:
    """The cases of an audit with these options, shared out among its families and ladders."""
    options = cast(AuditOptions, given)
    settings = settings_for(cast(AnyOptions, given), sampler=False)
    if settings.delta:  # the misses of all families are weighed in one test
        return [AuditCounter("all", True, options)]
    scope, seed, audits = settings.scope, settings.seed, []
    share = -(-settings.cases // max(len(settings.families), 1))
    streams = {family: cases_of(scope, family, seed, set()) for family in settings.families}
    streams |= {ladder: ladder_cases(scope, ladder, seed) for ladder in settings.ladders}
    for family, cases in streams.items():
        part: AuditOptions = {**options, "families": [family], "cases": share}
        audits.append(AuditCounter(family, next(cases, None) is not None, part))
    if not any(audit.has_cases for audit in audits):  # skipping them all would look like a pass
        raise InputError("no problem of these families is within max_items and max_bits")
    return audits

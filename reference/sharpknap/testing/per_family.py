"""An audit cut into one part for each family, which the pytest plugin runs as separate tests."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from sharpknap.judge.audit.auditing import AuditOptions, CounterLike, settings_for
from sharpknap.judge.audit.families import cases_of
from sharpknap.model.errors import InputError
from sharpknap.testing.assertions import assert_counter


@dataclass(frozen=True, repr=False)
class FamilyAudit:
    """Called with a counter, it asserts that the counter passes this family."""

    family: str
    has_cases: bool
    options: AuditOptions

    def __call__(self, counter: CounterLike) -> None:
        __tracebackhide__ = True
        assert_counter(counter, **self.options)

    def __repr__(self) -> str:
        return f"<audit of {self.family}>"


def family_audits(given: Mapping[str, object]) -> list[FamilyAudit]:
    """The cases of an audit with these options, shared out among its families."""
    options = cast(AuditOptions, given)
    settings = settings_for(options)
    share = -(-settings.cases // len(settings.families))
    audits = []
    for family in settings.families:
        cases = cases_of(settings.kind, family, settings.seed, settings.sizes, set())
        part: AuditOptions = {**options, "families": [family], "cases": share}
        audits.append(FamilyAudit(family, next(cases, None) is not None, part))
    if not any(audit.has_cases for audit in audits):  # skipping them all would look like a pass
        raise InputError("no problem of these families is within max_items and max_bits")
    return audits

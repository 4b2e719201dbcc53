"""How checks fail, and how their outcomes become reports.

A check is a function of the objects that its statement speaks about. It returns nothing, or raises
`violation(...)`; it never uses `assert`, which `python -O` removes.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sharpknap.model.answers import LemmaReport
from sharpknap.model.errors import LemmaViolation
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.notation import quoted


def violation(lemma: str, claim: str, /, **witness: object) -> LemmaViolation:
    """The error for a `claim` of statement `lemma` that is false at `witness`."""
    where = ", ".join(f"{key} = {_shown(value)}" for key, value in witness.items())
    return LemmaViolation(
        f"statement {lemma} is violated: {claim} fails at {where}", lemma=lemma, witness=witness
    )


def outcome(lemma: str, how: str, *checks: Callable[[], None]) -> LemmaReport:
    """Run the checks of one statement; `how` says what they establish if all pass."""
    try:
        for check in checks:
            check()
    except LemmaViolation as error:
        return LemmaReport(lemma, "violated", error.cause, error.witness)
    return LemmaReport(lemma, "holds", how)


def attempt(lemma: str, how: str, *checks: Callable[[], None]) -> LemmaReport:
    """Run checks that can refute a statement but not establish it; `how` says what they try."""
    report = outcome(lemma, how, *checks)
    return replace(report, status="not refuted") if report.status == "holds" else report


def skipped(lemma: str, reason: str) -> LemmaReport:
    """The report on a statement whose check did not run."""
    return LemmaReport(lemma, "skipped", reason)


def combined(reports: Iterable[LemmaReport]) -> list[LemmaReport]:
    """One report for each statement that was checked on several objects: the first weakest."""
    weakest: dict[str, LemmaReport] = {}
    for report in reports:
        weakest[report.id] = min(weakest.get(report.id, report), report, key=_strength)
    return list(weakest.values())


def given(report: LemmaReport, reports: Iterable[LemmaReport], *premises: str) -> LemmaReport:
    """A report whose check assumes other statements, made no stronger than the weakest of them.

    A premise on which there is no report counts as skipped.
    """
    found = {other.id: other for other in combined(reports)}
    assumed = [found.get(premise, skipped(premise, "")) for premise in premises]
    weakest = min([report, *assumed], key=_strength)
    if weakest is report:
        return report
    how = f"{report.how}, if {weakest.id} holds"
    if weakest.status != "not refuted":
        how = f"rests on {weakest.id}"
    return LemmaReport(report.id, weakest.status, how, weakest.witness)


def consequence(
    lemma: str, how: str, reports: Iterable[LemmaReport], *premises: str
) -> LemmaReport:
    """The report on a theorem that its proof derives from statements that were checked."""
    report = given(LemmaReport(lemma, "holds", how), reports, *premises)
    if report.status == "holds":
        return replace(report, how=f"{how}, by {', '.join(premises)}")
    return report


def whole(value: mpq) -> mpz:
    """A rational that counts something, as an integer."""
    if value.denominator != 1:
        raise violation("count", "that a count is a whole number", value=value)
    return value.numerator


def _strength(report: LemmaReport) -> int:
    return ("violated", "skipped", "not refuted", "holds").index(report.status)


def _shown(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_shown, value))})"
    return quoted(value)

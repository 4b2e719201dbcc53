"""How checks fail, and how their outcomes become reports.

A check is a function of the objects that its statement speaks about. It returns nothing, or raises
`violation(...)`; it never uses `assert`, which `python -O` removes.
"""

from collections.abc import Callable, Iterable

from sharpknap.model.answers import LemmaReport
from sharpknap.model.errors import LemmaViolation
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


def skipped(lemma: str, reason: str) -> LemmaReport:
    """The report on a statement whose check did not run."""
    return LemmaReport(lemma, "skipped", reason)


def combined(reports: Iterable[LemmaReport]) -> list[LemmaReport]:
    """One report for each statement that was checked on several objects: the first bad one."""
    rank = {"holds": 0, "skipped": 1, "violated": 2}
    worst: dict[str, LemmaReport] = {}
    for report in reports:
        if rank[report.status] > rank[worst.setdefault(report.id, report).status]:
            worst[report.id] = report
    return list(worst.values())


def consequence(
    lemma: str, how: str, reports: Iterable[LemmaReport], *premises: str
) -> LemmaReport:
    """The report on a theorem that its proof derives from statements that were checked."""
    for report in reports:
        if report.id in premises and report.status != "holds":
            return LemmaReport(lemma, report.status, f"rests on {report.id}", report.witness)
    return LemmaReport(lemma, "holds", f"{how}, by {', '.join(premises)}")


def _shown(value: object) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_shown, value))})"
    return quoted(value)

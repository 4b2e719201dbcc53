"""No lemma speaks of an exact count, so its check is a second count."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sharpknap.methods.exact.recount import recount
from sharpknap.methods.exact.table_dp import count_tables_by_dp
from sharpknap.methods.exact.table_fractions import count_tables_by_fractions
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.checks import attempt, outcome, skipped, violation
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Meter
from sharpknap.model.problems import Problem, Table


def checked(
    answer: Answer, problem: Problem, others: Sequence[Plan[mpz | mpq]], meter: Meter
) -> Answer:
    """Only a count from the stated problem establishes it. The `others` share the normal form."""
    lemma = "exact-agreement"
    if report := against_a_recount(lemma, answer, problem, meter.share(meter.remaining // 2)):
        return replace(answer, lemmas=(report,), trusted=())
    with suppress(LimitError):
        second = first_to_finish(others, meter, "")
        how = "a second counter gives the same value, from the same restated problem"
        report = attempt(lemma, how, lambda: _require_within(lemma, answer, second))
        return replace(
            answer,
            lemmas=(report,),
            trusted=("the restated problem", "the code that two exact counters share"),
        )
    report = skipped(lemma, "no second exact count fits the limits")
    return replace(
        answer,
        lemmas=(report,),
        trusted=("the restated problem", f"the count by {answer.algorithm}"),
    )


def against_a_recount(
    lemma: str, answer: Answer, problem: Problem, meter: Meter
) -> LemmaReport | None:
    """Whether the bounds hold a count that shares no code with them; `None` if none fits."""
    try:
        if isinstance(problem, Table):
            by_dp = answer.algorithm == "partial fractions"
            counter = count_tables_by_dp if by_dp else count_tables_by_fractions
            short, long = sorted((problem.rows, problem.columns), key=len)
            truth = mpq(counter(short, long, meter))
        else:
            truth = recount(problem, meter)
    except LimitError:
        return None
    how = "a separate count, from the problem as stated, lies within the bounds"
    return outcome(lemma, how, lambda: _require_within(lemma, answer, truth))


def _require_within(lemma: str, answer: Answer, second: mpz | mpq) -> None:
    if not answer.lower <= second <= answer.upper:
        claim = "lower <= second count <= upper"
        raise violation(lemma, claim, lower=answer.lower, second=second, upper=answer.upper)

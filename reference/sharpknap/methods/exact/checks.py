"""No lemma speaks of an exact count, so its check is a second count."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sharpknap.methods.exact.recount import recount
from sharpknap.methods.exact.table_dp import count_tables_by_dp
from sharpknap.methods.exact.table_fractions import count_tables_by_fractions
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.bounds import Unbounded
from sharpknap.model.checks import attempt, outcome, skipped, violation
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.model.problems import Knapsack, Problem, Table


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
    within = partial(_require_within, lemma, answer, truth)
    return outcome(lemma, how, partial(_require_implied_bounds, lemma, problem), within)


def _require_implied_bounds(lemma: str, problem: Problem) -> None:
    """An unbounded item was given a bound when it was read. No solution may pass that bound."""
    if not isinstance(problem, Knapsack) or problem.bounds is None:
        return
    items, strict = list(zipped(problem.weights, problem.bounds)), problem.relation in ("<", ">")
    for sign in {"=": (1, -1), ">=": (-1,), ">": (-1,)}.get(problem.relation, (1,)):
        room = sign * problem.capacity - sum(sign * a * u for a, u in items if sign * a < 0)
        beyond = [sign * a * (u + 1) for a, u in items if isinstance(u, Unbounded)]
        if all(term >= 0 and (term >= room if strict else term > room) for term in beyond):
            return
    raise violation(lemma, "that no solution passes an implied bound", capacity=problem.capacity)


def _require_within(lemma: str, answer: Answer, second: mpz | mpq) -> None:
    if not answer.lower <= second <= answer.upper:
        claim = "lower <= second count <= upper"
        raise violation(lemma, claim, lower=answer.lower, second=second, upper=answer.upper)

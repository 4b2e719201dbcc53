"""Checking a grid's interval against an exact count, where one is cheap."""

from sharpknap.methods import exact as by_exact
from sharpknap.methods.grid.checks import check_enclosure
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.checks import outcome, skipped
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Meter
from sharpknap.model.problems import Problem


def enclosure_report(problem: Problem, answer: Answer) -> LemmaReport:
    """Skipped unless the exact count takes about a second at most."""
    try:
        truth = by_exact.count(problem, Request(mpq(0), meter=Meter(STEPS_PER_SECOND))).upper
    except LimitError:
        return skipped("grid-enclosure", "no exact count is cheap")
    return outcome(
        "grid-enclosure",
        "the bounds hold the exact value",
        lambda: check_enclosure(mpq(answer.lower), mpq(answer.upper), mpq(truth)),
    )

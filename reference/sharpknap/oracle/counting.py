"""Counting and checking: the entry points that pick a method and vet what it returns."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal, TypeAlias, get_args

from sharpknap.methods.forms import Forms
from sharpknap.methods.request import Request, meter_for
from sharpknap.methods.simplify import simplified
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.errors import InputError, LemmaViolation
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Progress
from sharpknap.model.notation import quoted
from sharpknap.model.numbers import Number, non_negative, positive
from sharpknap.model.problems import Halfspaces, Problem, require_problem
from sharpknap.model.sums import CONDITIONS, Sum
from sharpknap.oracle.choosing import cheapest

Method: TypeAlias = Literal["auto", "paper", "sweep", "exact", "grid", "circle"]
METHODS: tuple[Method, ...] = get_args(Method)
DEFAULT_EPS = "1/100"
_CHECK_SHARE = 10
"""With `check`, `auto` gives the paper's own method this fraction of the work limit."""


def count(
    problem: Problem,
    eps: Number = DEFAULT_EPS,
    *,
    method: Method = "auto",
    eta: Number | None = None,
    check: bool = False,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Answer:
    """A proved interval with lower <= truth <= upper <= (1 + eps) * lower.

    `eps=0` asks for the exact answer. `eta` sets the paper's per-layer factor directly, and the
    bounds are then whatever it proves. `check` runs every check that applies, lists them in the
    answer, and raises `LemmaViolation` if one fails. Work estimated to exceed `max_work` seconds
    or `max_memory` bytes raises `LimitError`.

    >>> from sharpknap import Knapsack
    >>> answer = count(Knapsack(weights=[3, 5, 7], capacity=10), eps="1/100")
    >>> answer.lower, answer.upper
    (mpz(6), mpz(6))
    """
    return answer_to(problem, request_for(eps, eta, check, max_work, max_memory, progress, method))


def check(
    problem: Problem | Halfspaces,
    eps: Number = DEFAULT_EPS,
    *,
    eta: Number | None = None,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> list[LemmaReport]:
    """Run the paper's construction, and report on every statement that speaks of it.

    >>> from sharpknap import Knapsack
    >>> {report.status for report in check(Knapsack([3, 5, 7, 9, 11], 17), eta="1/2")}
    {'holds'}
    """
    request = request_for(eps, eta, True, max_work, max_memory, progress, "paper")
    if isinstance(problem, Halfspaces):
        from sharpknap.oracle.learning import check_learner

        return check_learner(problem, request)
    return list(_unvetted(problem, request).lemmas)


def request_for(
    eps: Number,
    eta: Number | None,
    check: bool,
    max_work: Number | None,
    max_memory: int | str | None,
    progress: Progress | None,
    method: Method = "auto",
) -> Request:
    """Read a caller's arguments."""
    if method not in METHODS:
        raise InputError(f"expected {', '.join(METHODS)}, found {quoted(method)}", place="method")
    if eta is not None and method not in ("auto", "paper", "sweep"):
        raise InputError(f"belongs to the methods paper and sweep, not to {method}", place="eta")
    return Request(
        eps=non_negative(eps, "eps"),
        eta=None if eta is None else positive(eta, "eta"),
        check=check,
        meter=meter_for(max_work, max_memory, progress),
        method=method,
    )


def answer_to(problem: Problem, request: Request) -> Answer:
    """`count`, once its arguments are read."""
    answer = _unvetted(problem, request)
    if request.check and answer.trusted is None:
        answer = replace(answer, trusted=(f"the method {answer.method}",))
    return _vetted(answer, request)


def _unvetted(problem: Problem, request: Request) -> Answer:
    problem = require_condition(require_problem(problem))
    if request.method == "auto" and request.eta is not None:
        request = replace(request, method="sweep" if request.certify else "paper")
    if request.method == "auto" and request.check and not request.certify:
        with suppress(LimitError):  # most lemmas speak of the paper's construction, so run that
            meter = request.meter.share(request.meter.steps // _CHECK_SHARE)
            return _unvetted(problem, replace(request, method="paper", meter=meter))
    if request.method not in ("paper", "sweep") and not request.certify:
        problem = simplified(problem)
    return cheapest(lambda door: door.plans, Forms(problem), request)


def require_condition(problem: Problem) -> Problem:
    """Refuse a sum that asks nothing."""
    if isinstance(problem, Sum) and not problem.condition:
        raise InputError(f"a sum needs a condition: {', '.join(CONDITIONS)}")
    return problem


def _vetted(answer: Answer, request: Request) -> Answer:
    """Let an answer out only if no check failed and it is as tight as was asked."""
    for report in answer.lemmas:
        if report.status == "violated":
            raise LemmaViolation(report.how, lemma=report.id, witness=report.witness)
    if request.eta is None and not answer.within(request.eps):
        raise LemmaViolation(
            f"the method {answer.method} returned an interval wider than 1 + eps",
            lemma="interval",
            witness={"lower": answer.lower, "upper": answer.upper, "eps": request.eps},
        )
    return answer

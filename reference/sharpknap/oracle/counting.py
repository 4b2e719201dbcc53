"""Counting and checking: the entry points that pick a method and vet what it returns."""

from typing import Literal, TypeAlias, get_args

from sharpknap.methods.request import Request, meter_for
from sharpknap.methods.simplify import simplified
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.errors import InputError, LemmaViolation
from sharpknap.model.meter import Progress
from sharpknap.model.numbers import Number, non_negative, positive, quoted
from sharpknap.model.problems import Halfspaces, Problem, require_problem

Method: TypeAlias = Literal["auto", "paper", "sweep", "exact", "grid"]
METHODS: tuple[Method, ...] = get_args(Method)
DEFAULT_EPS = "1/100"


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
    request = request_for(eps, eta, check, max_work, max_memory, progress)
    return vetted(_by_method(require_problem(problem), require_method(method), request), request)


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
    request = request_for(eps, eta, True, max_work, max_memory, progress)
    if isinstance(problem, Halfspaces):
        from sharpknap.oracle.learning import check_learner

        return check_learner(problem, request)
    return list(_by_method(require_problem(problem), "paper", request).lemmas)


def request_for(
    eps: Number,
    eta: Number | None,
    check: bool,
    max_work: Number | None,
    max_memory: int | str | None,
    progress: Progress | None,
) -> Request:
    """Read a caller's arguments."""
    return Request(
        eps=non_negative(eps, "eps"),
        eta=None if eta is None else positive(eta, "eta"),
        check=check,
        meter=meter_for(max_work, max_memory, progress),
    )


def require_method(method: Method) -> Method:
    """Refuse an unknown method."""
    if method not in METHODS:
        raise InputError(f"expected {', '.join(METHODS)}, found {quoted(method)}", place="method")
    return method


def vetted(answer: Answer, request: Request) -> Answer:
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


def _by_method(problem: Problem, method: Method, request: Request) -> Answer:
    """Each method is imported when it is used, to keep start-up light."""
    if request.eta is not None and method in ("exact", "grid"):
        raise InputError(f"belongs to the methods paper and sweep, not to {method}", place="eta")
    if method in ("paper", "sweep") or request.eta is not None:
        from sharpknap.methods import paper as by_paper

        return by_paper.count(problem, request, sweep=method == "sweep")
    if method == "exact":
        from sharpknap.methods import exact as by_exact

        return by_exact.count(problem, request)
    if method == "grid":
        from sharpknap.methods import grid as by_grid

        return by_grid.count(simplified(problem), request)
    from sharpknap.oracle import auto

    return auto.count(problem, request)

"""Several constraints: Theorem 1.2."""

from collections.abc import Sequence
from functools import partial

from sharpknap.methods.paper import cost as costs
from sharpknap.methods.paper.common import (
    ADVICE,
    SAMPLING_EPS,
    empty_answer,
    method_name,
    paper_answer,
)
from sharpknap.methods.paper.knapsack import rounded_under
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.chance import Sampler
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Meter
from sharpknap.model.normal import NormalMulti, normal_multi
from sharpknap.model.problems import MultiKnapsack
from sharpknap.paper import s4_multidimensional as paper
from sharpknap.paper.s2_programs import Intersection, Program, evaluate
from sharpknap.paper.s2_sources import uniform_over
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from sharpknap.paper.s3_sampling import until_solution
from sharpknap.paper.s4_dyer import density, dyer_rounding


def count(problem: MultiKnapsack, request: Request, sweep: bool) -> Answer:
    """Round every constraint under Dyer's source, more finely until the bounds are close enough."""
    _, constraints, dyer = _prepare(problem, request.meter, sweep)
    n, k = problem.n, len(constraints)
    etas = (
        [request.eta] if request.eta else list(paper.etas_to_try(request.eps, n, k, density(n, k)))
    )
    if dyer is None:
        why = "the rounded knapsacks have no point"
        return empty_answer(problem, sweep, etas[0], request.check, "1.2", why)
    for eta in etas:
        programs = _round(constraints, dyer, eta, request, sweep)
        request.meter.report("running the programs side by side", 0, 1)
        joint = paper.joint_count(dyer, programs)
        bounds = paper.lower_bound(joint, n, eta, density(n, k)), joint.accepted_by_all
        shape = max(p.width for p in programs), any(p.merged for p in programs)
        if paper_answer(problem, bounds, sweep, eta, shape, ()).within(request.eps):
            break
    lemmas: list[LemmaReport] = []
    if request.check:
        from sharpknap.lemmas.s4_multidimensional import report

        request.meter.report("checking lemmas", 0, 1)
        lemmas = report(dyer, programs, constraints, eta, joint)
    return paper_answer(problem, bounds, sweep, eta, shape, lemmas)


def sampler(problem: MultiKnapsack, meter: Meter, sweep: bool) -> Sampler | None:
    """Draw from the points of Dyer's source that every rounded program accepts (Claim 2.4)."""
    normal, constraints, dyer = _prepare(problem, meter, sweep)
    if dyer is None:
        return None
    n, k = problem.n, len(constraints)
    eta = next(paper.etas_to_try(SAMPLING_EPS, n, k, density(n, k)))
    programs = _round(constraints, dyer, eta, Request(SAMPLING_EPS, meter=meter), sweep)
    together: list[Program[int]] = [*dyer.relaxed, *programs]
    accepted = uniform_over(Intersection(together))
    if accepted is None:
        return None
    is_solution = partial(evaluate, Intersection(constraints))
    return lambda random: normal.restore(until_solution(accepted.draw, is_solution, random))


def _prepare(
    problem: MultiKnapsack, meter: Meter, sweep: bool
) -> tuple[NormalMulti, list[KnapsackProgram], paper.DyerSource | None]:
    normal, what = normal_multi(problem), f"the method {method_name(sweep)}"
    if normal.mixed_signs or problem.source is not None:
        case = "an item with both signs" if normal.mixed_signs else "a source"
        raise LimitError(
            f"{what} does not cover several constraints with {case}; use --method auto"
        )
    rows = zip(normal.weights, normal.capacities, strict=True)
    constraints = [KnapsackProgram(row, max(b, -1)) for row, b in rows]
    relaxed, bits = list(map(dyer_rounding, constraints)), max(normal.capacities).bit_length()
    meter.admit(costs.dyer_source(relaxed, bits, sweep), what, "use --method auto")
    meter.report("listing Dyer's source", 0, 1)
    return normal, constraints, paper.dyer_source(constraints)


def _round(
    constraints: Sequence[KnapsackProgram],
    dyer: paper.DyerSource,
    eta: mpq,
    request: Request,
    sweep: bool,
) -> list[RoundedKnapsack]:
    cost = costs.multi(constraints, dyer.source, eta, sweep, request.check)
    request.meter.spend(cost, f"the method {method_name(sweep)}", ADVICE)
    return [rounded_under(exact, dyer.source, eta, sweep, request.meter) for exact in constraints]

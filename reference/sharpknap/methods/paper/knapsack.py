"""One constraint: Theorem 1.1, Theorem 1.3, Theorem 1.6 and Corollary 1.7."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from random import Random
from typing import Self

from sharpknap.methods.paper import cost as costs
from sharpknap.methods.paper import interval_sweep
from sharpknap.methods.paper.common import ADVICE, SAMPLING_EPS, last, method_name, paper_answer
from sharpknap.methods.paper.sweep import sweep as sweep_layers
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.chance import Sampler, below
from sharpknap.model.gmp import bincoef, mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Cost, Meter
from sharpknap.model.normal import NormalKnapsack, normal_knapsack
from sharpknap.model.problems import Knapsack
from sharpknap.paper import a_integer, s2_sources, s3_knapsack, s3_sampling, s4_monotone
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.rounding import Acceptance, eta_for
from sharpknap.paper.s2_programs import evaluate
from sharpknap.paper.s2_sources import SmallSpaceSource
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack

_STAGE = "rounding layers"
_LONGEST_LITERAL_SUMS = 5 * STEPS_PER_SECOND


@dataclass(frozen=True)
class Rounding:
    """M^0 for a problem, with the source that it was rounded under if it has one."""

    normal: NormalKnapsack
    program: RoundedKnapsack
    source: SmallSpaceSource | None
    eta: mpq

    def acceptance(self, layer: int) -> Acceptance[int]:
        """P_u at any state of a layer before the last, whether or not that state was kept."""
        if self.source is not None:
            return s4_monotone.acceptance_in(self.source, self.program, layer)
        if isinstance(self.program, IntervalProgram):
            return a_integer.acceptance_in(self.program, layer)
        return s3_knapsack.acceptance_in(self.program, layer)

    def estimate(self) -> mpq:
        """The inputs that M^0 accepts: their probability under a source, else their number."""
        if self.source is not None:
            return s4_monotone.estimate(self.program, self.source)
        if isinstance(self.program, IntervalProgram):
            return mpq(a_integer.estimate(self.program))
        return mpq(s3_knapsack.estimate(self.program))

    def exact_tail(self, layers: int) -> Self:
        """Only so many last layers, rounded with eta = 0, so that their probabilities are exact."""
        program, n = self.program, self.program.n
        if isinstance(program, IntervalProgram):
            sequence = interval_sweep.rounding_sequence(program.exact, program.bounds, mpq(0))
            return replace(self, program=last(islice(sequence, layers + 1)))
        staircases = sweep_layers(
            program.exact, self.source or s2_sources.uniform_source(n), mpq(0)
        )
        tail = {n - k: layer.as_layer() for k, layer in enumerate(islice(staircases, layers))}
        return replace(self, program=replace(program, layers=tail))


def count(problem: Knapsack, request: Request, sweep: bool) -> Answer:
    """Round, and take the estimate from M^0."""
    if not sweep or request.check or problem.bounds is not None:
        return answer_from(problem, build(problem, request, sweep), request, sweep)
    # Nothing needs the layers afterwards, so each is dropped as soon as the next is made.
    normal, eta, _ = _admit(problem, request, sweep, keep=False)
    source = _source(problem, normal)
    layers = sweep_layers(_exact(normal), source or s2_sources.uniform_source(problem.n), eta)
    width, merged = 1, False
    for layer in request.meter.track(layers, _STAGE, problem.n + 1):
        width, merged = max(width, len(layer.states)), merged or layer.merged
    estimate = mpq(layer.heights[0][0], layer.scales[0]) * (1 if source else 1 << problem.n)
    return paper_answer(
        problem, _bounds(problem, estimate, eta, request), sweep, eta, (width, merged), ()
    )


def build(problem: Knapsack, request: Request, sweep: bool) -> Rounding:
    """M^0 with all its layers."""
    normal, eta, by_tree = _admit(problem, request, sweep, keep=True)
    exact, source, meter = _exact(normal), _source(problem, normal), request.meter
    program: RoundedKnapsack
    if problem.bounds is not None:
        rounding_sequence = (interval_sweep if by_tree else a_integer).rounding_sequence
        program = last(meter.track(rounding_sequence(exact, normal.bounds, eta), _STAGE, exact.n))
    elif source is None and not sweep:
        program = last(meter.track(s3_knapsack.rounding_sequence(exact, eta), _STAGE, exact.n))
    else:
        under = source or s2_sources.uniform_source(exact.n)
        program = rounded_under(exact, under, eta, sweep, meter)
    return Rounding(normal, program, source, eta)


def rounded_under(
    exact: KnapsackProgram, source: SmallSpaceSource, eta: mpq, sweep: bool, meter: Meter
) -> RoundedKnapsack:
    """M^0 of Theorem 4.2 for a knapsack."""
    if sweep:
        layers = meter.track(sweep_layers(exact, source, eta), _STAGE, exact.n)
        numbered = zip(range(exact.n, 0, -1), layers, strict=False)
        return RoundedKnapsack(exact, {i: layer.as_layer() for i, layer in numbered})
    sequence = s4_monotone.rounding_sequence(RoundedKnapsack(exact), source, eta)
    return RoundedKnapsack(exact, last(meter.track(sequence, _STAGE, exact.n)).layers)


def answer_from(problem: Knapsack, rounding: Rounding, request: Request, sweep: bool) -> Answer:
    """The bounds that M^0 proves, with the reports on its lemmas if they were asked for."""
    program, estimate = rounding.program, rounding.estimate()
    lemmas = _reports(problem, rounding, estimate, request.meter) if request.check else []
    bounds, shape = (
        _bounds(problem, estimate, rounding.eta, request),
        (program.width, program.merged),
    )
    return paper_answer(problem, bounds, sweep, rounding.eta, shape, lemmas)


def sampler(
    problem: Knapsack, meter: Meter, sweep: bool, eps: mpq = SAMPLING_EPS
) -> Sampler | None:
    """Draw what M^0 accepts until the exact program accepts it too."""
    rounding = build(problem, Request(eps, meter=meter), sweep)
    program, source, estimate = rounding.program, rounding.source, rounding.estimate()
    if estimate * _strings(problem) == 0:
        return None

    def draw(random: Random) -> list[int]:
        if source is not None:
            return s3_sampling.draw_accepted(program, source, random)
        rank = below(estimate.numerator, random)
        if isinstance(program, IntervalProgram):
            return a_integer.unrank(program, rank)
        return s3_sampling.unrank(program, rank)

    is_solution = partial(evaluate, program.exact)
    return lambda random: rounding.normal.restore(
        s3_sampling.until_solution(draw, is_solution, random)
    )


def sweep_cost(problem: Knapsack, request: Request) -> Cost:
    """What `count` takes with the sweep."""
    normal, eta, check = normal_knapsack(problem), _eta(problem, request), request.check
    return costs.knapsack(problem, normal, eta, sweep=True, keep=check, check=check)


def _admit(
    problem: Knapsack, request: Request, sweep: bool, keep: bool
) -> tuple[NormalKnapsack, mpq, bool]:
    """Also says whether Lemma A.4's sum is to be taken by a tree, which changes no search."""
    what = f"the method {method_name(sweep)}"
    if problem.relation == "=":
        raise LimitError(f"{what} does not cover an equality; use --method exact or auto")
    normal, eta = normal_knapsack(problem), _eta(problem, request)
    estimate = partial(costs.knapsack, problem, normal, eta, keep=keep, check=request.check)
    cost, by_tree = estimate(sweep=sweep), sweep
    if problem.bounds is not None and cost.steps > _LONGEST_LITERAL_SUMS:
        cost, by_tree = estimate(sweep=True), True
    request.meter.spend(cost, what, ADVICE)
    return normal, eta, by_tree


def _eta(problem: Knapsack, request: Request) -> mpq:
    return eta_for(request.eps, problem.n) if request.eta is None else request.eta


def _exact(normal: NormalKnapsack) -> KnapsackProgram:
    # Below 0 nothing fits, which the program for -1 says with a single rejecting state.
    return KnapsackProgram(normal.weights, max(normal.capacity, -1))


def _source(problem: Knapsack, normal: NormalKnapsack) -> SmallSpaceSource | None:
    if problem.cardinality is not None:
        return s2_sources.hamming_source(problem.n, min(problem.cardinality, problem.n))
    if problem.source is not None:
        return s2_sources.small_space(problem.source, problem.n).complemented(normal.flipped)
    return None


def _strings(problem: Knapsack) -> mpz:
    """Corollary 1.7 turns a probability into a count by this factor (erratum G5)."""
    r = problem.cardinality
    return mpz(1) if r is None else bincoef(problem.n, min(r, problem.n + 1))


def _bounds(problem: Knapsack, estimate: mpq, eta: mpq, request: Request) -> tuple[mpq, mpq]:
    upper, growth = estimate * _strings(problem), (1 + eta) ** problem.n
    if problem.source is not None and request.eta is None and growth <= 1 + request.eps:
        growth = 1 + request.eps  # proves a little less, with a far shorter fraction
    return upper / growth, upper


def _reports(
    problem: Knapsack, rounding: Rounding, estimate: mpq, meter: Meter
) -> list[LemmaReport]:
    from sharpknap.lemmas import a_integer, s3_knapsack, s4_monotone

    program, eta = rounding.program, rounding.eta
    meter.report("checking lemmas", 0, 1)
    if isinstance(program, IntervalProgram):
        return a_integer.report(program, eta, estimate.numerator)
    if rounding.source is None:
        return s3_knapsack.report(program, eta, estimate.numerator)
    reports = s4_monotone.report(
        program, rounding.source, eta, estimate, program.exact.capacity + 2
    )
    # Theorem 1.6 and Corollary 1.7 are Theorem 4.2 for a knapsack.
    theorem = next(report for report in reports if report.id == "4.2")
    return [*reports, replace(theorem, id="1.6" if problem.cardinality is None else "1.7")]

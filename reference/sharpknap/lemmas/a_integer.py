"""Appendix A, checked on interval programs."""

from bisect import bisect_left
from itertools import pairwise, product
from operator import attrgetter

from sharpknap.lemmas import rounding, s2_preliminaries
from sharpknap.lemmas.exhaustive import few_inputs, if_small, stage_reports
from sharpknap.lemmas.rounding import StepMean, Values
from sharpknap.model.answers import LemmaReport
from sharpknap.model.checks import outcome, violation
from sharpknap.model.gmp import mpq, mpz
from sharpknap.paper.a_integer import EdgeInterval, IntervalProgram
from sharpknap.paper.s2_programs import evaluate
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource


def check_intervals(program: IntervalProgram) -> None:
    """Definition A.1: a state's intervals cover the labels once, and say where they lead."""
    s2_preliminaries.check_program(program, lambda layer, v: end_labels(program, layer, v))
    for layer, u in enumerate(program.bounds):
        for v in program.states(layer):
            edges, where = program.edges(layer, v), {"layer": layer, "state": v}
            if [*(e.low for e in edges), u + 1] != [0, *(e.high + 1 for e in edges)]:
                raise violation("A.1", "that the intervals cover the labels once", **where)
            for low, high, target in edges:
                if {program.step(layer, v, low), program.step(layer, v, high)} != {target}:
                    claim = "that an interval leads to its target"
                    raise violation("A.1", claim, **where, labels=(low, high), target=target)


def check_monotone(program: IntervalProgram, lemma: str = "A.2") -> None:
    """Lemma A.2: a larger label, or a larger state, never leads to a smaller state."""
    for layer in range(program.n):
        previous: list[EdgeInterval] = []
        for v in program.states(layer):
            edges, where = program.edges(layer, v), {"layer": layer, "state": v}
            for smaller, larger in pairwise(edges):
                if smaller.target > larger.target:
                    raise violation(lemma, "that labels keep the order", **where, label=larger.low)
            for low, _, target in previous:
                if edges[bisect_left(edges, low, key=attrgetter("high"))].target < target:
                    raise violation(lemma, "that states keep the order", **where, label=low)
            previous = edges


def check_containment(program: IntervalProgram, lemma: str = "A.3") -> None:
    """Lemma A.3: from every state, the program accepts all that the exact one does."""
    rounding.check_rounded_up(
        lemma, program.exact, program, lambda layer, v: end_labels(program, layer, v)
    )


def check_error(program: IntervalProgram, eta: mpq) -> None:
    """Lemma A.3: P(v) is at most (1 + eta)^(n - i) times the exact probability."""
    rounding.check_layer_error(
        "A.3", as_built(program), _values(program), _mean(as_built(program)), eta
    )


def check_work(program: IntervalProgram, eta: mpq) -> None:
    """Lemma A.4: a search takes log2 W probes, and each sums over a layer of bounded width.

    A positive P is at least one over the number of suffixes, which has U + 1 where the paper has U
    (erratum F4).
    """
    rounding.check_probes("A.4", program, program.exact.capacity + 2)
    for layer in range(program.n + 1):
        least = mpq(1, program.suffixes(layer))
        rounding.check_breakpoint_count("A.4", layer, len(program.states(layer)), eta, least)


def check_estimate(program: IntervalProgram, estimate: mpz) -> None:
    """Theorem 1.3: the estimate is the number of inputs that M^0 accepts."""
    accepted = _values(program)[0][0][program.start] * program.suffixes(0)
    rounding.check_equal("1.3", "that the estimate counts what M^0 accepts", estimate, accepted)


def end_labels(program: IntervalProgram, layer: int, v: int) -> list[int]:
    """The ends of the intervals out of a state, where a monotone inequality is tightest."""
    return [label for low, high, _ in program.edges(layer, v) for label in (low, high)]


def as_built(program: IntervalProgram) -> IntervalProgram:
    """The program with the same states whose edges are exactly those of the construction."""
    return IntervalProgram(program.exact, program.layers, program.bounds)


def report(program: IntervalProgram, eta: mpq, estimate: mpz) -> list[LemmaReport]:
    """Every statement of Appendix A, for an M^0 and the estimate that was taken from it."""
    bounds = program.bounds

    def uniform_labels() -> SmallSpaceSource:
        layers = ({0: tuple(Edge(k, mpq(1, u + 1), 0) for k in range(u + 1))} for u in bounds)
        return SmallSpaceSource(tuple(layers))

    def listed_estimate() -> None:
        accepted = sum(evaluate(program, x) for x in product(*(range(u + 1) for u in bounds)))
        rounding.check_equal("1.3", "that the estimate counts what M^0 accepts", estimate, accepted)

    return [
        outcome(
            "A.1", "the edge intervals cover the labels once", lambda: check_intervals(program)
        ),
        outcome("A.2", "labels and states keep their order", lambda: check_monotone(program)),
        outcome(
            "A.3",
            "no edge raises a sum, and P falls by at most 1 + eta across every interval",
            lambda: check_containment(program),
            lambda: check_error(program, eta),
        ),
        outcome(
            "A.4",
            f"probes and widths are within their bounds; the width is {program.width:,}",
            lambda: check_work(program, eta),
        ),
        outcome(
            "1.3",
            "the estimate is P(s) times all inputs",
            lambda: check_estimate(program, estimate),
        ),
        if_small("1.3", few_inputs(bounds), "M^0 accepts that many inputs", listed_estimate),
        *stage_reports(("A.2", "A.3", "A.3"), program, bounds, uniform_labels, eta),
    ]


def _mean(program: IntervalProgram) -> StepMean[int]:
    def mean(layer: int, _: int, v: int, after: Values[int]) -> mpq:
        edges = program.edges(layer, v)
        total = sum([(high - low + 1) * after[0][w] for low, high, w in edges], mpq(0))
        return total / (program.bounds[layer] + 1)

    return mean


def _values(program: IntervalProgram) -> list[Values[int]]:
    return rounding.acceptance_values(program, lambda _: (0,), _mean(program))

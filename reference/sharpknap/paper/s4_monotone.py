"""Section 4.2: rounding any monotone program under a small-space source."""

from collections.abc import Iterator
from functools import cache, partial

from sharpknap.model.gmp import mpq
from sharpknap.paper.rounding import Acceptance, RoundedProgram, round_backwards, start_probability
from sharpknap.paper.s2_programs import State
from sharpknap.paper.s2_sources import SmallSpaceSource


def acceptance_in(
    source: SmallSpaceSource, program: RoundedProgram[State], layer: int
) -> Acceptance[State]:
    """Lemma 4.6 and (4.2): P_u(v) is the sum over z of p_u(z) P_(u_z)(M(v, z))."""
    after, edges = program.layers[layer + 1].probabilities, source.layers[layer]
    labels = source.labels(layer)

    def neighbours(v: State) -> dict[int, int]:
        return {z: program.position(layer + 1, program.exact.step(layer, v, z)) for z in labels}

    remembered = cache(neighbours)  # the searches of different u probe the same states

    def acceptance(u: int, v: State) -> mpq:
        total, reached = mpq(0), remembered(v)
        for z, p, target in edges[u]:
            total += p * after[target][reached[z]]
        return total

    return acceptance


def rounding_sequence(
    unrounded: RoundedProgram[State], source: SmallSpaceSource, eta: mpq
) -> Iterator[RoundedProgram[State]]:
    """Theorem 4.2: M^n, ..., M^0, each layer keeping the breakpoints (4.1) of every u.

    `unrounded` is M^n: `RoundedProgram(M)` for any monotone M, or `RoundedKnapsack(M)`.
    """
    return round_backwards(unrounded, partial(acceptance_in, source), eta, source.states)


def estimate(program: RoundedProgram[State], source: SmallSpaceSource) -> mpq:
    """Theorem 1.6: Pr[M^0 accepts], between Pr[M accepts] and (1 + eta)^n times it.

    >>> from sharpknap.paper.s2_sources import product_source
    >>> from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
    >>> source = product_source([mpq(1, 3)] * 2)
    >>> unrounded = RoundedKnapsack(KnapsackProgram((1, 1), 1))
    >>> *_, rounded = rounding_sequence(unrounded, source, mpq(1, 10))
    >>> estimate(rounded, source)
    mpq(8,9)
    """
    return start_probability(program, partial(acceptance_in, source))

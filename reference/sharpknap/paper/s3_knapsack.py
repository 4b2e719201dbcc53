"""Section 3: counting knapsack solutions with a rounded branching program.

The construction is complete here. `rounding` repeats it for any ordered states and any source.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from sharpknap.model.checks import whole
from sharpknap.model.gmp import mpq, mpz
from sharpknap.paper.rounding import RoundedLayer, RoundedProgram


class PartialSums:
    """The order of Lemma 3.1 on integer states: a larger sum accepts less."""

    start = 0

    def precedes(self, layer: int, u: int, v: int) -> bool:
        return u > v

    def midpoint(self, layer: int, u: int, v: int) -> int | None:
        return (u + v) >> 1 if u - v > 1 else None


@dataclass(frozen=True)
class KnapsackProgram(PartialSums):
    """M, the exact program for a . x <= b with a >= 0 and b >= -1.

    Its states are the partial sums 0 to b + 1, of which b + 1 rejects and absorbs (erratum G1).
    """

    weights: Sequence[int]
    capacity: int

    @property
    def n(self) -> int:
        return len(self.weights)

    def step(self, layer: int, state: int, label: int) -> int:
        return min(state + self.weights[layer] * label, self.capacity + 1)

    def accepts(self, state: int) -> bool:
        return state <= self.capacity

    def extremes(self, layer: int) -> tuple[int, int]:
        return self.capacity + 1, 0


@dataclass(frozen=True)
class RoundedKnapsack(RoundedProgram[int]):
    """M^i for a knapsack: an edge into a rounded layer goes to the largest breakpoint not above.

    So no sum ever grows, which is why no accepted string is lost (Lemma 3.3).
    """

    exact: KnapsackProgram

    def position(self, layer: int, state: int) -> int:
        return bisect_right(self.layers[layer].states, state) - 1

    def always_kept(self) -> list[int]:
        return [self.exact.capacity + 1]


def probability(program: RoundedKnapsack, layer: int, v: int) -> mpq:
    """P(v) = (P(v_0) + P(v_1)) / 2, for any sum v, once the layer after it is rounded."""
    if layer == program.n:
        return mpq(program.accepts(v))
    after, a = program.layers[layer + 1].probabilities[0], program.exact.weights[layer]
    return (after[program.position(layer + 1, v)] + after[program.position(layer + 1, v + a)]) / 2


def first_below(P: Callable[[int], mpq], threshold: mpq, low: int, high: int) -> tuple[int, int]:
    """Lemma 3.2: the least v with P(v) < threshold, and the probes that binary search took.

    P never rises (Lemma 3.1). It is not below the threshold at `low`, and it is at `high`.
    """
    probes = 0
    while high - low > 1:
        middle, probes = (low + high) // 2, probes + 1
        if P(middle) < threshold:
            high = middle
        else:
            low = middle
    return high, probes


def round_layer(program: RoundedKnapsack, layer: int, eta: mpq) -> RoundedLayer[int]:
    """(3.1): v_1 = 0, and v_(j+1) is the least v with P(v) < P(v_j) / (1 + eta).

    The last breakpoint is the rejecting state, which the print loses (errata F1 and G1). Within an
    interval P falls by at most 1 + eta, and Lemma 3.4 multiplies these factors over the layers.
    """
    P, rejecting = partial(probability, program, layer), program.exact.capacity + 1
    states, chances, probes = [0], [P(0)], [2]  # the two ends of the layer
    while chances[-1] > 0:
        v, taken = first_below(P, chances[-1] / (1 + eta), states[-1], rejecting)
        states.append(v)
        chances.append(P(v))
        probes.append(taken)
    merged = any(P(v - 1) != chances[j] for j, v in enumerate(states[1:]))
    return RoundedLayer(states, {0: chances}, {0: probes}, merged)


def rounding_sequence(exact: KnapsackProgram, eta: mpq) -> Iterator[RoundedKnapsack]:
    """M^n = M, M^(n-1), ..., M^0, where M^i rounds layer i + 1 of M^(i+1).

    >>> *_, rounded = rounding_sequence(KnapsackProgram((3, 5, 7, 9, 11), 17), mpq(1, 2))
    >>> [rounded.states(i) for i in range(1, 6)]
    [[0, 6, 9, 13, 18], [0, 9, 11, 18], [0, 9, 18], [0, 7, 18], [0, 18]]
    >>> estimate(rounded)
    mpz(24)
    """
    program = RoundedKnapsack(exact)
    yield program
    for layer in range(exact.n, 0, -1):
        rounded = round_layer(program, layer, eta)
        program = RoundedKnapsack(exact, {**program.layers, layer: rounded})
        yield program


def estimate(program: RoundedKnapsack) -> mpz:
    """Theorem 1.1: 2^n P(s) in M^0, which lies between the count and (1 + eta)^n times it."""
    return whole(probability(program, 0, program.start) * (1 << program.n))

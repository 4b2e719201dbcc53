"""Section 3: counting knapsack solutions with a rounded branching program."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sharpknap.model.gmp import mpq, mpz
from sharpknap.paper.rounding import Acceptance, RoundedProgram, round_backwards, start_probability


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


def acceptance_in(program: RoundedKnapsack, layer: int) -> Acceptance[int]:
    """P(v) = (P(v_0) + P(v_1)) / 2, read from the rounded layer that follows."""
    after, a = program.layers[layer + 1].probabilities[0], program.exact.weights[layer]

    def acceptance(_: int, v: int) -> mpq:
        return (
            after[program.position(layer + 1, v)] + after[program.position(layer + 1, v + a)]
        ) / 2

    return acceptance


def rounding_sequence(exact: KnapsackProgram, eta: mpq) -> Iterator[RoundedKnapsack]:
    """M^n = M, M^(n-1), ..., M^0, where M^i rounds layer i + 1 of M^(i+1) by (3.1).

    >>> *_, rounded = rounding_sequence(KnapsackProgram((3, 5, 7, 9, 11), 17), mpq(1, 2))
    >>> [rounded.states(i) for i in range(1, 6)]
    [[0, 6, 9, 13, 18], [0, 9, 11, 18], [0, 9, 18], [0, 7, 18], [0, 18]]
    >>> estimate(rounded)
    mpz(24)
    """
    return round_backwards(RoundedKnapsack(exact), acceptance_in, eta)


def estimate(program: RoundedKnapsack) -> mpz:
    """Theorem 1.1: 2^n P(s) in M^0, which lies between the count and (1 + eta)^n times it."""
    return mpz((start_probability(program, acceptance_in) * (1 << program.n)).numerator)

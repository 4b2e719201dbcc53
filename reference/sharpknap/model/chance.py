"""Exact random choices from integer randomness."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import TypeAlias, TypeVar

from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.problems import Solution

T = TypeVar("T")

Sampler: TypeAlias = Callable[[Random], Solution]
"""Draws one solution a call; its preprocessing is already done."""


def below(bound: int | mpz, random: Random) -> int:
    """A uniform integer in [0, bound). It uses only raw bits, which no Python release changes."""
    if bound <= 0:
        raise ValueError("there is no non-negative integer below the bound")
    bits = (bound - 1).bit_length()
    while (drawn := random.getrandbits(bits)) >= bound:
        pass
    return drawn


def coin(p: mpq, random: Random) -> bool:
    """True with probability exactly p."""
    return below(int(p.denominator), random) < p.numerator


class Coins:
    """Many coins that are tossed together, faster than one at a time."""

    def __init__(self, chances: Iterable[mpq]) -> None:
        self.chances = list(chances)
        self._scaled = []
        for p in self.chances:
            # With the denominator just below a power of two, a draw is almost never rejected.
            bits = p.denominator.bit_length() + 8
            scale = (1 << bits) // p.denominator
            self._scaled.append((int(p.numerator * scale), int(p.denominator * scale), bits))

    def toss(self, random: Random) -> list[bool]:
        """Each is true with exactly its chance."""
        draw = random.getrandbits
        return [
            (drawn if (drawn := draw(bits)) < bottom else below(bottom, random)) < top
            for top, bottom, bits in self._scaled
        ]


def weighted_index(weights: Sequence[int | mpz], random: Random) -> int:
    """An index, with probability exactly proportional to its weight."""
    rank, index = mpz(below(sum(weights, mpz(0)), random)), 0
    while rank >= weights[index]:
        rank -= weights[index]
        index += 1
    return index


def restored(
    draw: Callable[[Random], T] | None, restore: Callable[[T], Solution]
) -> Sampler | None:
    """A sampler of the stated problem, from one of a normal form."""
    return None if draw is None else lambda random: restore(draw(random))

"""Section 6: the distance d(f_x, f_y) between two prefixes, from membership queries."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, count
from random import Random
from typing import TypeAlias

from sharpknap.model.gmp import lcm, mpq
from sharpknap.paper.s2_sources import SmallSpaceSource

BooleanFunction: TypeAlias = Callable[[tuple[int, ...]], object]
"""Takes n bits; its result is read as true or false."""

_DIGITS_TO_BITS = bytes.maketrans(b"01", b"\0\1")


def bits_of(string: int, length: int) -> tuple[int, ...]:
    """A string is kept as a number whose highest bit comes first.

    >>> bits_of(6, 4)
    (0, 1, 1, 0)
    """
    return tuple(bin(string | 1 << length)[3:].encode().translate(_DIGITS_TO_BITS))


class Membership(dict[int, str]):
    """The answers of f, as "0" or "1". No string is asked twice, so the length counts queries."""

    def __init__(self, f: BooleanFunction, n: int) -> None:
        self.f, self.n = f, n

    def __missing__(self, string: int) -> str:
        answer = self[string] = "1" if self.f(bits_of(string, self.n)) else "0"
        return answer

    def restricted(self, prefix: int, length: int, suffixes: Sequence[int]) -> int:
        """f_x on the given suffixes, a bit for each, for the prefix x of that length."""
        head = prefix << (self.n - length)
        return int("".join(map(self.__getitem__, map(head.__or__, suffixes))), 2)


class Suffixes:
    """Suffixes with whole weights, on which two restrictions of f are compared."""

    def __init__(self, weights: Mapping[int, int]) -> None:
        self.strings = list(weights)
        self._total = sum(weights.values())
        # Plane j marks the suffixes whose weight has bit j, so that weights add up by bit counts.
        self._planes = [
            int("".join(["01"[weight >> j & 1] for weight in weights.values()]), 2)
            for j in range(max(weights.values()).bit_length())
        ]

    def distance(self, f_x: int, f_y: int) -> mpq:
        """The share of the weight on which two restrictions differ."""
        return mpq(self._weight(f_x ^ f_y), self._total)

    def first_within(self, radius: mpq, f_x: int, others: Sequence[int]) -> int | None:
        """The index of the first restriction whose distance from f_x is at most the radius."""
        limit = int(radius * self._total)
        weight = int.bit_count if self._total == len(self.strings) else self._weight
        close = map(limit.__ge__, map(weight, map(f_x.__xor__, others)))
        return next(compress(count(), close), None)

    def _weight(self, suffixes: int) -> int:
        return sum([(suffixes & plane).bit_count() << j for j, plane in enumerate(self._planes)])


def all_suffixes(source: SmallSpaceSource, layer: int, u: int) -> Suffixes:
    """The support of D^u, weighted by probability: distances on it are exact."""
    paths = [(0, 1, u)]
    for edges in source.layers[layer:]:
        scale = lcm(*(e.probability.denominator for at in {p[2] for p in paths} for e in edges[at]))
        scaled = {at: [(z, int(p * scale), to) for z, p, to in out] for at, out in edges.items()}
        paths = [
            (2 * string + z, weight * share, to)
            for string, weight, at in paths
            for z, share, to in scaled[at]
        ]
    return Suffixes({string: weight for string, weight, _ in paths})


def sampled_suffixes(
    source: SmallSpaceSource, layer: int, u: int, samples: int, random: Random
) -> Suffixes:
    """Independent draws from D^u."""
    rest = source.layers[layer:]
    if all(e.probability == mpq(1, 2) for edges in rest for out in edges.values() for e in out):
        return Suffixes(Counter(random.getrandbits(len(rest)) for _ in range(samples)))
    draws = (source.draw(random, layer, u) for _ in range(samples))
    return Suffixes(Counter(sum(z << i for i, z in enumerate(reversed(x))) for x in draws))

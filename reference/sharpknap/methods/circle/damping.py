"""Bounds on psi(k) = exp(-sum of (1 - |phi_i(k)|^2) / 2), which is at least |phi(k)|.

Any list of terms below gives psi(k) <= exp(-2 sum of q sin^2(pi k d / M)), and one look at the list
bounds a whole span of nodes. The smaller its d, the longer the span can be.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from sharpknap.methods.circle.fixed import decay
from sharpknap.methods.circle.tilt import Term, Tilt, paired

Block: TypeAlias = tuple[int, int, int]
"""Terms taken together: their least d, their greatest, and their total q."""


class Rung(NamedTuple):
    """A recipe for a list of blocks.

    Take the items' terms at `scale`, and pair them off at each of the `lags` in turn. Of the first
    `terms` that result, those whose d have the same leading `digits` in binary make one block.
    """

    scale: int
    lags: tuple[int, ...]
    terms: int
    digits: int


class Ladder:
    """The rungs of one tilt, for `order` nodes. Bounds on psi are in units of 2^-bits."""

    def __init__(self, tilt: Tilt, order: int, bits: int) -> None:
        self.tilt, self.order, self.bits = tilt, order, bits
        self._levels: dict[tuple[int, tuple[int, ...]], list[Term]] = {}
        self._blocks: dict[Rung, list[Block]] = {}
        self._bounds: dict[tuple[Rung, int, int], int] = {}

    def level(self, scale: int, lags: tuple[int, ...]) -> list[Term]:
        """Terms in order of d. Pairing is sound because sin^2(a - b) <= (|sin a| + |sin b|)^2."""
        if (scale, lags) not in self._levels:
            terms = (
                paired(self.level(scale, lags[:-1]), lags[-1]) if lags else self.tilt.terms(scale)
            )
            self._levels[scale, lags] = _merged(terms)
        return self._levels[scale, lags]

    def blocks(self, rung: Rung) -> list[Block]:
        if rung not in self._blocks:
            blocks: list[Block] = []
            least = greatest = total = limit = 0
            for d, q in self.level(rung.scale, rung.lags)[: rung.terms]:
                if d >= limit:
                    blocks.append((least, greatest, total))
                    hidden = max(d.bit_length() - rung.digits, 0)
                    least, total, limit = d, 0, (d >> hidden) + 1 << hidden
                greatest, total = d, total + q
            self._blocks[rung] = [*blocks, (least, greatest, total)][1:]
        return self._blocks[rung]

    def usable(self, rung: Rung, length: int) -> int:
        """How many blocks do not go all the way round on a span of this length."""
        return bisect_left(self.blocks(rung), (self.order // max(length - 1, 1) + 1,))

    def bound(self, rung: Rung, first: int, length: int) -> int:
        """At least psi(k) for first <= k < first + length. It is remembered, as tuning asks too."""
        if (rung, first, length) not in self._bounds:
            self._bounds[rung, first, length] = self._bound(rung, first, length)
        return self._bounds[rung, first, length]

    def _bound(self, rung: Rung, first: int, length: int) -> int:
        """Where k d / M stays x away from the integers, |sin(pi k d / M)| >= 3x - 4x^3."""
        order, last = self.order, first + length - 1
        # Fewer digits of x are faster. Cutting them, and rounding M up, only lowers x.
        cut = max(order.bit_length() - 24 - self.tilt.items.copies.bit_length() // 2, 0)
        whole = -(-order >> cut)
        total, three = 0, 3 * whole * whole
        for least, greatest, q in self.blocks(rung)[: self.usable(rung, length)]:
            turns, behind = divmod(first * least, order)
            ahead = (turns + 1) * order - last * greatest
            if ahead > 0:
                x = (behind if behind < ahead else ahead) >> cut
                sine = x * (three - 4 * x * x)
                total += q * sine * sine
        return decay(2 * total, whole**6 << self.tilt.bits, self.bits)


def _merged(terms: Iterable[Term]) -> list[Term]:
    totals = defaultdict[int, int](int)
    for d, q in terms:
        totals[d] += q
    return [(d, totals[d]) for d in sorted(totals)]

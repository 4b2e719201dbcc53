"""Choosing which terms should damp a box."""

from bisect import bisect_left
from functools import cache
from itertools import accumulate
from math import fsum, pi
from operator import sub

from sharpknap.methods.circle.rows.bands import dot
from sharpknap.methods.circle.rows.boxes import volume
from sharpknap.methods.circle.rows.cost import Prices
from sharpknap.methods.circle.rows.damping import STRENGTH_BITS, Form, Level
from sharpknap.methods.circle.rows.proof import Box
from sharpknap.methods.circle.rows.tuning.pairs import near_pairs
from sharpknap.methods.circle.rows.tuning.tilts import WHAT
from sharpknap.methods.floats import LN2, sin_pi
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter

_CELLS = 256
_STRATA = 14
_PROMISING = 0.8
"""Terms are tried if they are expected to give this share of the damping that a box needs."""


@cache
def _gains() -> tuple[list[float], list[float]]:
    """Each cell's sin^2, and by radius its mean at the worst phase around a random middle."""
    cells = [i / (2 * _CELLS) for i in range(_CELLS + 1)]
    return [sin_pi(x) * sin_pi(x) for x in cells], [
        0.5 - x - sin_pi(2 * x) / (2 * pi) for x in cells
    ]


class _Survey:
    """A level cut into strata by size, each of which one term stands for."""

    def __init__(self, level: Level) -> None:
        count = len(level.vectors)
        first = min(bisect_left(range(count), 1, key=level.size), count - 1)
        self.level, self.starts, widest = level, [first], (count - first) // _STRATA + 1
        while (start := self.starts[-1]) < count:
            self.starts.append(min(start + min(max(start - first, 32), widest), count))
        spans = list(zip(self.starts, self.starts[1:], strict=False))
        picks = [(start + stop) // 2 for start, stop in spans]
        self.columns = [[column[i] for i in picks] for column in level.columns]
        self.moduli = [list(map(abs, column)) for column in self.columns]
        totals = [sum(level.strengths[start:stop]) for start, stop in spans]
        self.strengths = [total / (1 << STRENGTH_BITS) for total in totals]
        self.strength = sum(totals) / (1 << STRENGTH_BITS)
        self.smallest = level.size(picks[0])
        middle = picks[bisect_left(list(accumulate(totals)), sum(totals) // 2)]
        self.side = level.period // (4 * level.size(middle) + 1) + 1
        """About the side of a box that the level can damp."""

    def expected(self, box: Box) -> list[float]:
        """About how much each stratum would lower ln psi."""
        period, (actual, average), gains = self.level.period, _gains(), []
        middles = dot([a + b for a, b in box], self.columns)
        radii = dot([b - a for a, b in box], self.moduli)
        for middle, radius, strength in zipped(middles, radii, self.strengths):
            if radius >= period:
                gains.append(0.0)
            elif abs(middle) > period:
                gains.append(strength * average[radius * _CELLS // period])
            else:
                gains.append(strength * actual[max(abs(middle) - radius, 0) * _CELLS // period])
        return gains

    def window(self, gains: list[float], need: float) -> tuple[int, int]:
        """Where to start so that few terms meet the need, and about how many that takes."""
        counts = list(map(sub, self.starts[1:], self.starts))
        rates = [gain / count for gain, count in zipped(gains, counts)]
        first = next(i for i, rate in enumerate(rates) if 2 * rate >= max(rates))
        left = list(accumulate(reversed(gains)))[::-1]
        while first and left[first] < 1.5 * need:
            first -= 1
        used = 0
        for gain, count in zipped(gains[first:], counts[first:]):
            if gain >= need:
                return self.starts[first], used + int(count * need / gain) + 1
            used, need = used + count * (gain > 0), need - gain
        return self.starts[first], used


class Dampers:
    """The form and the levels, as many as could be of use."""

    def __init__(
        self, first: Level, need: float, reach: int, one: int, prices: Prices, meter: Meter
    ) -> None:
        self.one, self._prices, self._meter = one, prices, meter
        self.pairs: list[list[int]] = []
        self._form, self._surveys = Form(first), [_Survey(first)]
        self._side = self._surveys[0].side
        # A level has a quarter of the last one's strength, and damps by half of that at best.
        while (last := self._surveys[-1]).strength >= 8 * need * _PROMISING and last.side < reach:
            level = last.level
            meter.spend(Cost(5 * prices.level(len(level.vectors), len(level.columns))), WHAT)
            if not (pairs := near_pairs(level)):
                break
            self.pairs.append(pairs)
            self._surveys.append(_Survey(level.paired(pairs)))

    def damp(self, box: Box, enough: int) -> tuple[int, tuple[int, ...]]:
        """A bound on psi that is `enough` if that comes cheaply, and the numbers of its move."""
        rows, one, count = len(box), self.one, volume(box)
        self._meter.spend(Cost(self._prices.box(rows)), WHAT)
        best: tuple[int, tuple[int, ...]] = one, (0, 0, 0)
        if enough >= one:
            return best
        if max(max(-a, b) for a, b in box) <= 8 * self._side:
            best = self._form.bound(box, one), ()
        need = self._fall(enough)
        for cost, index, start, used in self._offers(box, need, best[0]):
            # Past this many terms, it is cheaper to cut the box and use the strongest level.
            pieces = count // self._side**rows + 1
            spread = len(self._surveys[0].level.vectors) / (self._surveys[0].strength + 1)
            if best[0] <= enough or (count > 1 and cost > pieces * (100 + 12 * need * spread)):
                break
            level = self._surveys[index].level
            stop = min(start + 3 * used + 32, len(level.vectors))
            psi, stop = level.bound(box, start, stop, one, enough)
            self._meter.spend(Cost(self._prices.terms(stop - start, rows)), WHAT)
            best = min(best, (psi, (index, start, stop)))
        return best

    def _fall(self, psi: int) -> float:
        """A little over -ln psi."""
        return (self.one.bit_length() - psi.bit_length() + 1) * LN2

    def _offers(self, box: Box, need: float, psi: int) -> list[tuple[int, int, int, int]]:
        """The promising levels, cheapest first. A single node takes what it can get."""
        narrowest = min(last - first for first, last in box)
        least = _PROMISING * need
        if volume(box) == 1:  # whatever would clearly beat the form's bound
            least = min(least, 1.3 * self._fall(psi) - 0.6)
        offers = []
        for index, survey in enumerate(self._surveys):
            if narrowest * survey.smallest < survey.level.period and survey.strength > least:
                gains = survey.expected(box)
                if (total := fsum(gains)) > max(least, 0.0):
                    start, used = survey.window(gains, need)
                    offers.append((used if total > need else 2 * used, index, start, used))
        return sorted(offers)

"""The rungs that a walk may use, built as it comes to need them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from sharpknap.methods.circle.damping import Ladder, Rung
from sharpknap.methods.circle.tilt import FEW_VALUES, Term
from sharpknap.methods.circle.tuning.cost import Prices
from sharpknap.model.meter import Cost, Meter

WHAT = "the circle's walk"
_COARSE_DIGITS, _FEW_TERMS = 6, 200


class Rungs:
    """The last to succeed comes first. A level is of use if it keeps psi near `typical_limit`."""

    def __init__(
        self, ladder: Ladder, widest: int, typical_limit: int, prices: Prices, meter: Meter
    ) -> None:
        self._ladder, self._prices, self._meter = ladder, prices, meter
        self._typical_need = self._need(typical_limit) + 2 * ladder.tilt.one
        self._order: list[Rung] = []
        self._sums: dict[Rung, tuple[list[int], list[int]]] = {}
        self._lagged = self._lagged_levels()
        items = ladder.tilt.items
        lists = [item.values for item in items.lists if len(item.values) > FEW_VALUES]
        steps = [run.step for run in items.runs] + [vs[-1] // len(vs) for vs in lists]
        self._scales = range(min(steps).bit_length(), widest + 1) if steps else range(0)
        self.searched = self.remembered = 0
        """The steps that `best` has taken, and the bounds and extra terms in the ladder."""

    def start(self, end: int) -> None:
        """The widest scale, and level after level until one has spans that reach node `end`."""
        if self._scales:
            self._add(self._scales[-1], ())
        lags: tuple[int, ...] = ()
        while self._add(0, lags):
            _, greatest, _ = self._ladder.blocks(self._order[-1])[-1]
            if 4 * greatest * end < self._ladder.order:
                break
            lags += (1,)
        if not self._order:
            self._register(Rung(0, (), 0, 0))

    def add_scale(self, k: int) -> bool:
        """The scale that suits node k, if it is new."""
        scale = (self._ladder.order // (12 * k)).bit_length() & -2
        is_new = scale in self._scales and all(rung.scale != scale for rung in self._order)
        return is_new and self._add(scale, ())

    def add_lags(self) -> bool:
        """Rungs between one level and the next, which nearly equal values leave far apart."""
        return sum(self._add(0, lags) for lags in next(self._lagged, [])) > 0

    def best(self, k: int, length: int, limit: int) -> tuple[Rung, int]:
        """The first rung that keeps psi within the limit, or else the best one that was tried."""
        ladder, need = self._ladder, self._need(limit)
        tried, squared = {}, need * ladder.order * ladder.order
        for place, rung in enumerate(self._order):
            totals, moments = self._sums[rung]
            usable = ladder.usable(rung, length * 8 // 5)
            if 2 * totals[usable] >= need and 18 * k * k * moments[usable] >= squared:
                tried[rung] = ladder.bound(rung, k, length)
                if tried[rung] <= limit:
                    self._order.insert(0, self._order.pop(place))
                    break
        if length == 1 and not tried:  # an evaluated node needs its psi bounded too
            tried[self._order[0]] = ladder.bound(self._order[0], k, 1)
        blocks = sum(15 + ladder.usable(rung, length) for rung in tried)
        steps = 30 + 4 * len(self._order) + blocks * self._prices.block // 2
        self.searched, self.remembered = self.searched + steps, self.remembered + len(tried)
        self._meter.spend(Cost(steps), WHAT)
        return min(tried.items(), key=lambda pair: pair[1], default=(self._order[0], limit + 1))

    def _need(self, limit: int) -> int:
        """About ln(1 / limit), and no more, in the units of q."""
        return max(self._ladder.bits - limit.bit_length(), 0) * 69 * self._ladder.tilt.one // 100

    def _lagged_levels(self) -> Iterator[list[tuple[int, ...]]]:
        for lags in sorted({rung.lags for rung in self._order if not rung.scale}):
            size = len(self._ladder.level(0, lags))
            yield [(*lags, size >> shift) for shift in range(1, size.bit_length() - 2, 2)]

    def _add(self, scale: int, lags: tuple[int, ...]) -> bool:
        """Rungs for a level that has q enough: all its terms coarsely, and the first finely."""
        ladder, prices, need = self._ladder, self._prices, self._typical_need
        before = len(ladder.level(scale, lags[:-1])) if lags else 2 * prices.terms
        self._meter.spend(Cost(before * prices.level, prices.memory), WHAT)
        terms = ladder.level(scale, lags)
        self.remembered += len(terms) // 2 * (scale > 0 or max(lags, default=1) > 1)
        totals = enumerate(accumulate(q for _, q in terms), 1)
        first = next((i for i, q in totals if q > 3 * need and 4 * i >= _FEW_TERMS), len(terms))
        if not terms or (lags and 3 * sum(q for _, q in terms[:first]) < 2 * need):
            return False
        if len(terms) <= _FEW_TERMS:
            first = len(terms)
        else:
            self._register(Rung(scale, lags, len(terms), _COARSE_DIGITS + _common_digits(terms)))
        self._register(Rung(scale, lags, first, terms[first - 1][0].bit_length()))
        return True

    def _register(self, rung: Rung) -> None:
        blocks = self._ladder.blocks(rung)
        totals = accumulate((q for _, _, q in blocks), initial=0)
        moments = accumulate((q * d * d for d, _, q in blocks), initial=0)
        self._sums[rung] = list(totals), list(moments)
        self._order.append(rung)


def _common_digits(terms: Sequence[Term]) -> int:
    """How many leading digits the middle half of the terms spend on being alike."""
    lower, upper = terms[len(terms) // 4][0], terms[3 * len(terms) // 4][0]
    return max(upper.bit_length() - (upper - lower).bit_length() - 1, 0)

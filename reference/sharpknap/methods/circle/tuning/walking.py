"""Covering the nodes with spans that some rung damps enough, and evaluating the rest."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from sharpknap.methods.circle.bounds import Stretch, Window
from sharpknap.methods.circle.damping import Ladder, Rung
from sharpknap.methods.circle.tilt import BATCH, FEW_VALUES, Term
from sharpknap.methods.circle.tuning.aiming import Aim
from sharpknap.methods.circle.tuning.cost import Prices
from sharpknap.model.gmp import isqrt, mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter

_WHAT = "the circle's walk"
_COARSE, _FEW_TERMS = 6, 200
_STREAK = 12
"""After so many spans in a row, try longer ones."""
_PATIENCE = 6
"""A walk that would not finish at its pace is given up after this fraction of its work."""


class Walk:
    """Errors are in the ladder's units. Each node passed earns a share of what may be skipped."""

    def __init__(self, ladder: Ladder, aim: Aim, window: Window, meter: Meter) -> None:
        self._ladder, self._aim, self._meter = ladder, aim, meter
        self._prices, self._one = Prices(ladder.tilt.items, aim), 1 << ladder.bits
        z, length = aim.radius, window.length
        self._steep = (1 if length is None or length * (1 - z) > 5 else 2) / (1 + z)
        flat = 1 / (1 - z) if length is None else min(1 / (1 - z), mpq(length))
        self._least_discount = max(int(aim.order / flat), 1)
        self._demand = int(self._steep * aim.order / (3 * aim.die * aim.tail)) + 1
        self._allowed = int(aim.skipped * self._one)
        self._crowd, self._savings, self._attempts = self._one, 0, 0
        self.stretches: list[Stretch] = []
        self.evaluation = 0
        """The steps that the chosen nodes will take."""
        self._sums: dict[Rung, tuple[list[int], list[int]]] = {}
        self._rungs: list[Rung] = []
        self._stalled, self._spare_levels = 0, self._lagged_levels()
        items = ladder.tilt.items
        many = [
            item.values[-1] // len(item.values)
            for item in items.lists
            if len(item.values) > FEW_VALUES
        ]
        steps = [run.step for run in items.runs] + many
        self._scales = range(min(steps).bit_length() if steps else aim.widest + 1, aim.widest + 1)

    def run(self) -> None:
        """Walk from node 1 until the rest is negligible."""
        self._first_rungs()
        k, length, streak, pace = 1, 1, 0, None
        while k < (end := self._end()):
            length = min(length, self._aim.order // 2 + 1 - k, end)
            earned = self._allowed * length // (2 * end)
            earned += self._allowed * length * 3 // (4 * (k + length) * end.bit_length())
            discount = max(self._least_discount, int(2 * k / self._steep))
            limit = (self._savings + earned) * discount // (2 * length)
            rung, psi = self._best(k, length, limit)
            if psi > limit:
                self._stalled += self._prices.node if length == 1 and pace is not None else 0
                if 4 * length < k + 4 and self._more_rungs(k):
                    continue
                if length > 1:
                    length, streak = length * 2 // 3, 0
                    continue
            self._record(rung, length, psi, evaluated=psi > limit)
            self._savings += earned - (psi <= limit) * (2 * length * psi // discount)
            k, streak = k + length, streak + 1
            if psi <= limit:
                if (psi >> 1) * self._one * 50 <= limit * limit:
                    length, streak = 2 * length, 0
                elif streak >= _STREAK or (3 * length < k < 300 * length and psi * 30 < limit):
                    length, streak = length + 1 + length // 4, 0
                pace = pace or self._work()
            self._keep_pace(k, end, self._work() - (pace or 0), started=pace is not None)

    def _end(self) -> int:
        end = int(isqrt(self._demand * self._crowd >> self._ladder.bits)) + 1
        return min(end, self._aim.order // 2 + 1)

    def _work(self) -> int:
        return self._meter.spent + self.evaluation

    def _keep_pace(self, k: int, end: int, work: int, *, started: bool) -> None:
        memory = self._prices.memory + self._attempts * (400 + self._ladder.bits // 4)
        self._meter.admit(Cost(self.evaluation, memory), _WHAT)
        steps = self._meter.steps
        slow = work * _PATIENCE > steps and (started or k > 64 + self._ladder.tilt.precision)
        if slow and work * end > 2 * steps * k:
            raise LimitError("the circle's bound does not close on this problem")

    def _record(self, rung: Rung, length: int, psi: int, *, evaluated: bool) -> None:
        self._crowd += 2 * length * psi
        stretch, last = Stretch(rung, length, 1, evaluated), self.stretches[-1:]
        if evaluated:
            begins = not (last and last[0].evaluated and last[0].spans % BATCH)
            self.evaluation += self._prices.node + begins * self._prices.batch
        if last and last[0]._replace(spans=1) == stretch:
            stretch = stretch._replace(spans=self.stretches.pop().spans + 1)
        self.stretches.append(stretch)

    def _best(self, k: int, length: int, limit: int) -> tuple[Rung, int]:
        """The first rung that keeps psi within the limit, or else the best one that was tried."""
        ladder, best = self._ladder, (self._rungs[0], 2 * self._one)
        need = self._need(limit)
        steps, squared = 20, need * ladder.order * ladder.order
        for place, rung in enumerate(self._rungs):
            totals, moments = self._sums[rung]
            usable, steps = ladder.usable(rung, length * 8 // 5), steps + 4
            if 2 * totals[usable] >= need and 18 * k * k * moments[usable] >= squared:
                psi = ladder.bound(rung, k, length)
                steps += 15 + ladder.usable(rung, length) * self._prices.block
                self._attempts += 1
                best = (rung, psi) if psi < best[1] else best
                if psi <= limit:
                    self._rungs.insert(0, self._rungs.pop(place))
                    break
        if length == 1 and best[1] > self._one:  # an evaluated node needs its psi bounded too
            best = best[0], ladder.bound(best[0], k, 1)
            steps += ladder.usable(best[0], 1) * self._prices.block
        self._stalled += steps if 4 * length < k else 0
        self._meter.spend(Cost(steps), _WHAT)
        return best

    def _need(self, limit: int) -> int:
        """About ln(1 / limit), and no more, in the units of q."""
        return max(self._ladder.bits - limit.bit_length(), 0) * 69 * self._ladder.tilt.one // 100

    def _typical_need(self) -> int:
        end = self._end()
        discount = max(self._least_discount, end)
        return self._need(self._allowed * discount // (4 * end)) + 2 * self._ladder.tilt.one

    def _first_rungs(self) -> None:
        """The widest scale, and as many levels as damp, until their spans reach the end."""
        if self._scales:
            self._add(self._scales[-1], ())
        lags: tuple[int, ...] = ()
        while self._add(0, lags):
            _, greatest, _ = self._ladder.blocks(self._rungs[-1])[-1]
            if 4 * greatest * self._end() < self._aim.order:
                break
            lags += (1,)

    def _more_rungs(self, k: int) -> bool:
        """Add the scale that suits node k. Or add long lags, once waiting has cost as much."""
        scale = (self._aim.order // (12 * k)).bit_length() & -2
        if scale in self._scales and all(rung.scale != scale for rung in self._sums):
            return self._add(scale, (), always=True)
        if self._stalled < 20_000 + 3 * self._prices.terms * self._prices.level:
            return False
        self._stalled = 0
        return sum(self._add(0, lags) for lags in next(self._spare_levels, [])) > 0

    def _lagged_levels(self) -> Iterator[list[tuple[int, ...]]]:
        """Between one level and the next, which nearly equal values leave far apart."""
        for lags in sorted({rung.lags for rung in self._sums if not rung.scale}):
            size = len(self._ladder.level(0, lags))
            yield [(*lags, size >> shift) for shift in range(1, size.bit_length() - 2, 2)]

    def _add(self, scale: int, lags: tuple[int, ...], *, always: bool = False) -> bool:
        """Rungs for a level that has q enough: all its terms coarsely, and the first finely."""
        before = len(self._ladder.level(scale, lags[:-1])) if lags else 2 * self._prices.terms
        self._meter.spend(Cost(before * self._prices.level, self._prices.memory), _WHAT)
        terms, need = self._ladder.level(scale, lags), self._typical_need()
        enough = next(
            (i for i, q in enumerate(accumulate(q for _, q in terms)) if q > 3 * need), None
        )
        scarce = enough is None and 3 * sum(q for _, q in terms) < 2 * need
        if (scarce or not terms) and (lags or (self._rungs and not always and scale)):
            return False
        exact, first = self._ladder.tilt.items.top.bit_length(), len(terms)
        if enough is not None and first > _FEW_TERMS:
            first = max(enough + 1, _FEW_TERMS // 4)
        rungs = [Rung(scale, lags, first, exact)]
        if len(terms) > max(first, _FEW_TERMS):
            rungs.insert(0, Rung(scale, lags, len(terms), _COARSE + _common_digits(terms)))
        for rung in (rung for rung in rungs if rung not in self._sums):
            blocks = self._ladder.blocks(rung)
            totals = accumulate((q for _, _, q in blocks), initial=0)
            moments = accumulate((q * d * d for d, _, q in blocks), initial=0)
            self._sums[rung] = list(totals), list(moments)
            self._rungs.append(rung)
        return bool(terms)


def _common_digits(terms: Sequence[Term]) -> int:
    """How many leading digits the middle half of the terms spend on being alike."""
    lower, upper = terms[len(terms) // 4][0], terms[3 * len(terms) // 4][0]
    return max(upper.bit_length() - (upper - lower).bit_length() - 1, 0)

"""Covering the nodes with spans that some rung damps enough, and evaluating the rest."""

from sharpknap.methods.circle.bounds import Stretch, Window
from sharpknap.methods.circle.damping import Ladder, Rung
from sharpknap.methods.circle.tilt import BATCH
from sharpknap.methods.circle.tuning.aiming import Aim
from sharpknap.methods.circle.tuning.cost import Prices
from sharpknap.methods.circle.tuning.rungs import WHAT, Rungs
from sharpknap.model.gmp import isqrt, mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter

DOES_NOT_CLOSE = "the circle's bound does not close on this problem"
_STREAK = 12
"""After so many spans in a row, try longer ones."""
_PATIENCE = 6
"""A walk that would not finish at its pace is given up after this fraction of its work."""


class Walk:
    """Errors are in the ladder's units. Each node passed earns a share of what may be skipped."""

    def __init__(self, ladder: Ladder, aim: Aim, window: Window, meter: Meter) -> None:
        self._aim, self._meter, self._bits = aim, meter, ladder.bits
        self._prices = Prices(ladder.tilt.items, aim)
        z, length = aim.radius, window.length
        self._steep = (1 if length is None or length * (1 - z) > 5 else 2) / (1 + z)
        flat = 1 / (1 - z) if length is None else min(1 / (1 - z), mpq(length))
        self._least_discount = max(int(aim.order / flat), 1)
        self._demand = int(self._steep * aim.order / (3 * aim.die * aim.tail)) + 1
        self._allowed, self._crowd = int(aim.skipped * (1 << ladder.bits)), 1 << ladder.bits
        typical = self._allowed * self._discount(self._end()) // (4 * self._end())
        self._rungs = Rungs(ladder, aim.widest, typical, self._prices, meter)
        self._stretches: list[Stretch] = []
        self._evaluation = self._central = self._lags_added_at = 0

    def run(self) -> list[Stretch]:
        """Walk from node 1 until the rest is negligible, and charge for the nodes to evaluate."""
        self._rungs.start(self._end())
        k, length, streak, savings = 1, 1, 0, 0
        while k < (end := self._end()):
            length = min(length, self._aim.order // 2 + 1 - k, end)
            # Half of what is allowed goes evenly to the nodes, and half to the octaves.
            earned = self._allowed * length // (2 * end)
            earned += self._allowed * length * 3 // (4 * (k + length) * end.bit_length())
            limit = (savings + earned) * self._discount(k) // (2 * length)
            rung, psi = self._rungs.best(k, length, limit)
            if psi > limit and 4 * length < k + 4 and self._more_rungs(k):
                continue
            if psi > limit and length > 1:
                length, streak = length * 2 // 3, 0
                continue
            self._record(rung, length, psi, evaluated=psi > limit)
            savings += earned - (psi <= limit) * (2 * length * psi // self._discount(k))
            k, streak = k + length, streak + 1
            if (psi >> 1 << self._bits) * 50 <= limit * limit:  # twice the damping that is needed
                length, streak = 2 * length, 0
            elif psi <= limit and (streak >= _STREAK or (30 * psi < limit and k < 300 * length)):
                length, streak = length + 1 + length // 4, 0
            self._keep_pace(k, end)
        self._meter.spend(Cost(self._evaluation), "the circle's nodes")
        return self._stretches

    def _end(self) -> int:
        end = int(isqrt(self._demand * self._crowd >> self._bits)) + 1
        return min(end, self._aim.order // 2 + 1)

    def _discount(self, k: int) -> int:
        """A skipped node adds psi over this."""
        return max(self._least_discount, int(2 * k / self._steep))

    def _work(self) -> int:
        """Beyond the central nodes, which any circle needs."""
        return self._rungs.searched + self._evaluation - self._central

    def _more_rungs(self, k: int) -> bool:
        """Long lags are dear, so they are added only once going without has cost as much."""
        if self._rungs.add_scale(k):
            return True
        if self._work() - self._lags_added_at < 20_000 + self._prices.terms * self._prices.level:
            return False
        self._lags_added_at = self._work()
        return self._rungs.add_lags()

    def _keep_pace(self, k: int, end: int) -> None:
        memory = self._prices.memory + self._rungs.remembered * (400 + self._bits // 4)
        self._meter.admit(Cost(self._evaluation, memory), WHAT)
        work, steps = self._work(), self._meter.steps
        if work * _PATIENCE > steps and work * end > 2 * steps * k:
            raise LimitError(DOES_NOT_CLOSE)

    def _record(self, rung: Rung, length: int, psi: int, *, evaluated: bool) -> None:
        self._crowd += 2 * length * psi
        stretch, last = Stretch(rung, length, 1, evaluated), self._stretches[-1:]
        if evaluated:
            begins = not (last and last[0].evaluated and last[0].spans % BATCH)
            price = self._prices.node + begins * self._prices.batch
            unbroken = self._central == self._evaluation and not (begins and last)
            self._central += price * (unbroken and self._central < price * self._aim.precision)
            self._evaluation += price
        if last and last[0]._replace(spans=1) == stretch:
            stretch = stretch._replace(spans=self._stretches.pop().spans + 1)
        self._stretches.append(stretch)

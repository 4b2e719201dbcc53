"""Choosing the radii, the orders and the clips. A bad choice costs width or work, never truth.

Row i's radius is always i modulo the number of rows, which keeps the radii distinct.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from sharpknap.methods.circle.tables import cost
from sharpknap.methods.circle.tables.choices import Circles, Clip, Margins, Radii
from sharpknap.methods.circle.tables.damping import leading
from sharpknap.methods.circle.tables.symmetric import Symmetric
from sharpknap.methods.floats import log, log1p
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter

_STRIDE = 1.5
_FARTHEST = 4096.0
"""A search along a ray moves a radius by a factor 1 + t, and t by strides up to here."""


class Tuning:
    """Sits at the saddle point, where each row's expected total is the stated one."""

    def __init__(self, margins: Margins, meter: Meter) -> None:
        self._rows, self._columns, self._meter = margins.rows, margins.columns, meter
        self._others = _merged(margins.columns[:-1])
        self._all = [*self._others, (margins.columns[-1], 1)]
        m, n = len(margins.rows), len(margins.columns)
        self._top = m * (sum(margins.rows) << 12) + m - 1
        # If the cells were independent, row i's would be geometric with the mean r_i / n.
        free = [mpq(r, r + n) for r in margins.rows]
        self._variances = [r * (r + n) / n for r in margins.rows[:-1]]
        self.radii: Radii = (self._top,) * m
        for i in range(m - 1):
            self._place(i, self._top * free[i] / free[-1])
        for _ in range(self._top.bit_length() + 20):
            if max([self._improve(i) for i in range(m - 1)]) < 0.05:
                break

    def log_chance(self) -> float:
        """About ln of the chance, under the tilt, that every row has its total."""
        return -math.fsum(log(1 + 2 * math.pi * variance) for variance in self._variances) / 2

    def circles(self, log_share: float) -> Circles:
        """With aliases that come to about this share of the count."""
        last, z = len(self._rows) - 1, self.radii
        allowed = self._log_count() + log_share - log(2 * last)
        orders, below, above = [], [], []
        for i, variance in enumerate(self._variances):
            needs = partial(self._order, i, allowed)
            moves = ({i: -1}, {i: 1}, {last: -1}, {i: 1, last: -1})
            down, *ups = (_least(needs, z, move, 3 / math.sqrt(variance + 1)) for move in moves)
            orders.append(max(down[0], min(ups)[0], 0) + 1 | 1)
            below.append(down[1])
            above.append(min(ups)[1])
        return Circles(z, (*orders, 1), tuple(below), tuple(above), cost.leaders(self._columns))

    def clips(self, log_share: float) -> list[Clip]:
        """Caps for the rows that a dominant column leaves slack, losing about this share."""
        *others, largest = self._columns
        squares, z = sum(c * c for c in others), self.radii
        if largest * largest <= 4 * squares:
            return []
        allowed, found = self._log_count() + log_share - log(len(z)), []
        for i, r in enumerate(self._rows):
            lifted = _moved(z, i, max(z[:i] + z[i + 1 :]) + len(z))
            needs = partial(self._cap, i, allowed)
            cap, radii = _least(needs, lifted, {i: 1}, 8 / math.sqrt(squares))
            if max(cap, 1) < r:
                found.append(Clip(i, max(cap, 1), radii))
        return found if sum(self._rows[c.row] - c.cap for c in found) < largest else []

    def _improve(self, i: int) -> float:
        """A step of Newton's for row i. Returns its length, in standard deviations."""
        z = self.radii
        step = max(int(z[i] / math.sqrt(256 * self._variances[i] + 256)), len(z)) // len(z) * len(z)
        middle, slopes, places = self._log_bound(z, self._all), [], []
        for y in (_moved(z, i, z[i] - step), _moved(z, i, z[i] + step)):
            places.append(_log_of(mpq(y[i], z[i])))
            slopes.append((self._log_bound(y, self._all) - middle) / places[-1])
        variance = self._variances[i] = max(
            2 * (slopes[1] - slopes[0]) / (places[1] - places[0]), 0.01
        )
        change = min(max(-(slopes[0] + slopes[1]) / 2 / variance, -0.5), 0.5)
        self._place(i, z[i] * (1 + mpq(*change.as_integer_ratio())))
        return abs(self.radii[i] - z[i]) / z[i] * math.sqrt(variance)

    def _place(self, i: int, radius: mpq) -> None:
        """At the saddle point no radius is above that of the last row, the largest."""
        m = len(self._rows)
        self.radii = _moved(self.radii, i, min(max(int(radius), 4 * m), self._top))

    def _order(self, i: int, allowed: float, y: Radii) -> int:
        """The order of row i at which the aliases that `y` bounds are as `allowed`."""
        z, forced = self.radii, []
        for radius, variance in zipped(y[:-1], self._variances):
            reach = min(self._columns[-1], radius // (max(y) - radius + 1))
            forced.append(log(1 + reach / (4 * math.sqrt(variance) + 1)))
        rate = abs(_log_of(mpq(y[i] * z[-1], z[i] * y[-1])))
        return int((self._log_bound(y, self._others) + math.fsum(forced) - allowed) / rate)

    def _cap(self, i: int, allowed: float, y: Radii) -> int:
        """The cap of row i at which the tables that `y` bounds are as `allowed`."""
        pivot = max(y[:i] + y[i + 1 :])
        spare = self._columns[-1] - self._rows[i]
        return int((self._log_bound(y, self._others) - allowed) / _log_of(mpq(y[i], pivot))) - spare

    def _log_count(self) -> float:
        return self._log_bound(self.radii, self._all) + self.log_chance()

    def _log_bound(self, y: Radii, columns: Sequence[tuple[int, int]]) -> float:
        """ln of y^-rows times the product of h_c(y), with the largest radius taken as 1."""
        self._meter.spend(cost.trial(len(y), len(columns), self._top), cost.NAME)
        h = Symmetric(y, self._columns[-1], 64, len(columns))
        terms = [copies * log(mpq(h.high(y, c), 1 << h.bits)) for c, copies in columns]
        return math.fsum(terms + [r * _log_of(mpq(max(y), z)) for r, z in zipped(self._rows, y)])


def _least(
    needs: Callable[[Radii], int], origin: Radii, move: dict[int, int], start: float
) -> tuple[int, Radii]:
    """Search along a ray, on which the rows in `move` go up or down by a factor 1 + t."""

    def at(t: float) -> tuple[int, Radii]:
        y = origin
        for i, sign in move.items():
            radius = int(y[i] * (1 + mpq(*t.as_integer_ratio())) ** sign)
            y = _moved(y, i, max(radius + sign * len(y), len(y)))
        return needs(y), y

    best = first = at(start)
    for stride in (_STRIDE, 1 / _STRIDE):
        t = start * stride
        while t < _FARTHEST and best[0] > 0 and 200 * (tried := at(t))[0] < 199 * best[0]:
            best, t = tried, t * stride
        if best is not first:
            break
    return best


def _merged(columns: Sequence[int]) -> list[tuple[int, int]]:
    """Columns of nearly one size are given their mean, in whole numbers with the same sum."""
    groups = defaultdict(list)
    for c in columns:
        groups[leading(c)].append(c)
    merged = []
    for group in groups.values():
        mean, extra = divmod(sum(group), len(group))
        merged += [(mean, len(group) - extra), (mean + 1, extra)]
    return [(c, copies) for c, copies in merged if copies]


def _moved(radii: Radii, i: int, radius: int) -> Radii:
    return (*radii[:i], radius - radius % len(radii) + i, *radii[i + 1 :])


def _log_of(ratio: mpq) -> float:
    """Keeps its relative accuracy near 1."""
    excess = ratio - 1
    near = abs(excess) < mpq(1, 2)
    return log1p(int(excess.numerator) / int(excess.denominator)) if near else log(ratio)

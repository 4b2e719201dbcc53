"""The law of the sum under any tilt, in floats, from a summary of the items."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import floor, frexp, fsum, inf, ldexp, sqrt
from typing import NamedTuple

from sharpknap.methods.circle.items import Items
from sharpknap.methods.circle.tilt import FEW_VALUES
from sharpknap.methods.floats import LN2, exp, expm1, log, log1p
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter

_FLOAT_BITS = 100
_TINY = 1e-60


class Group(NamedTuple):
    """So many `terms`, whose d have so many `bits`, with their total q."""

    bits: int
    terms: float
    q: float


class Moments(NamedTuple):
    """At z = e^-rate: ln(P(z) / P(1)), the sum's mean and variance, and each item's terms."""

    rate: float
    log_mass: float
    mean: float
    variance: float
    terms: list[tuple[float, float]]


class Summary:
    """Items that are nearly alike are merged. The mean moves by far less than a deviation."""

    def __init__(self, items: Items) -> None:
        self.items, digits = items, 3 + items.entries.bit_length() // 4

        def leading(value: int) -> int:
            hidden = max(value.bit_length() - digits, 0)
            return value >> hidden << hidden

        log_odds = cache(
            lambda zero, one: log(one / zero if max(zero, one) < 1e99 else mpq(one, zero))
        )
        counts, sums, odds = Counter[object](), Counter[object](), defaultdict[object, float](float)
        for a, zero, one in items.coins:
            key: object = leading(a)
            if zero != one:
                key = key, floor(ldexp(log_odds(zero, one), digits - 4))
                odds[key] += log_odds(zero, one)
            counts[key] += 1
            sums[key] += a
        self.coins = [(sums[key], odds[key] / count, count) for key, count in counts.items()]
        runs: dict[object, tuple[int, int, int]] = {}
        for step, size, copies in items.runs:
            key = leading(step), leading(step * size)
            steps, spans, count = runs.get(key, (0, 0, 0))
            runs[key] = steps + step * copies, spans + step * size * copies, count + copies
        self.runs = list(runs.values())
        self.lists = []
        for values, masses, copies in items.lists:
            total = sum(masses)
            logs = {mass: log(mpq(mass, total)) for mass in set(masses)}
            self.lists.append((values, [logs[mass] for mass in masses], copies))
        listed = sum(4 + len(item.values) for item in items.lists)
        self.cost = Cost(20 + 6 * len(self.coins) + 10 * len(self.runs) + 3 * listed)
        """Of computing the moments once."""


class Model:
    """Sums up to about `extent`, measured in 2^shift so that they fit a float. Rates match."""

    def __init__(self, summary: Summary, extent: int, meter: Meter) -> None:
        self.shift, self._cap = max(extent.bit_length() - _FLOAT_BITS, 0), extent + 1 << 60
        self.atom = max(ldexp(1.0, -self.shift), _TINY)
        self._summary, self._meter = summary, meter
        self._coins = [
            (self.measured(total, count), odds, max(odds, 0.0) + log1p(exp(-abs(odds))), count)
            for total, odds, count in summary.coins
        ]
        self._lists = [([self.measured(v) for v in vs], logs, c) for vs, logs, c in summary.lists]
        self._runs = [(self.measured(a, c), self.measured(s, c), c) for a, s, c in summary.runs]

    def measured(self, total: int, count: int = 1) -> float:
        return max(min(total, self._cap * count) / (count << self.shift), _TINY)

    def whole(self, length: float) -> int:
        return floor(Fraction(length) * (1 << self.shift))

    def gap(self, rate: float) -> float:
        """1 - z, which scales as a rate does."""
        return -expm1(-rate * self.atom) / self.atom

    def slack(self, rate: float) -> tuple[float, float]:
        """The mean and variance of a value from 0, 1, 2, ..., each of mass 1."""
        mean = self.atom / expm1(rate * self.atom)
        return mean, mean * (mean + self.atom)

    def radius(self, rate: float) -> mpq:
        if rate * self.atom > 1:
            return from_log(-rate * self.atom)
        return 1 - mpq(Fraction(self.gap(rate))) / (1 << self.shift)

    def at(self, rate: float) -> Moments:
        self._meter.spend(self._summary.cost, "tuning the circle")
        log_mass, mean, variance, terms = 0.0, 0.0, 0.0, []
        for copies, part, centre, spread, d, q in self._items(rate):
            log_mass += copies * part
            mean += copies * centre
            variance += copies * spread
            terms.append((d, copies * q))
        return Moments(rate, log_mass, mean, variance, terms)

    def groups(self, moments: Moments) -> tuple[list[Group], list[Group]]:
        """The terms at scale 0 by size, and those of the items with many values at their widest."""
        sizes = [(float(count), 0.0) for *_, count in self._coins]
        sizes += [(1.0, vs[-1] * (len(vs) > FEW_VALUES)) for vs, _, _ in self._lists]
        sizes += [(float(min(count, 1 << 20)), span) for _, span, count in self._runs]
        fine, wide = [], []
        for (d, q), (count, span) in zip(moments.terms, sizes, strict=True):
            fine.append(Group(frexp(d)[1] + self.shift, count, q))
            if span:
                wide.append(Group(frexp(min(span / 2, 2 / moments.rate))[1] + self.shift, count, q))
        return merged(fine), merged(wide)

    def rise(self, start: Moments, end: Moments, high: float) -> float:
        """How much ln(P(z) z^-high) grows between two rates."""
        step = end.rate - start.rate
        if self._summary.items.copies > 1e13:  # the logarithms would cancel, so integrate the mean
            least, most = sorted((start.mean + _TINY, end.mean + _TINY))
            mean = (most - least) / log1p((most - least) / least) if most > least else most
            return step * (high - mean)
        return end.log_mass - start.log_mass + step * high

    def saddle(self, high: float, push: float) -> Moments:
        """Where mean + push z / (1 - z) = high, within a bracket that narrows."""
        low, above = log1p(push * self.atom / high) / self.atom, inf
        here = self.at(low)
        for _ in range(100):
            (centre, spread), rate = self.slack(here.rate), here.rate
            miss = here.mean + push * centre - high
            if miss * miss < (here.variance + push * spread) / 100:
                break
            low, above = (rate, above) if miss > 0 else (low, rate)
            # Solve as if the mean were linear in the rate, and the pole's part inverse to it.
            pole, excess = push * centre * rate, here.mean + here.variance * rate - high
            root = sqrt(excess * excess + 4 * here.variance * pole)
            top, bottom = (
                (excess + root, 2 * here.variance) if excess > 0 else (2 * pole, root - excess)
            )
            rate = min(top / bottom if bottom else inf, 2 * rate + 10 / self.atom, 1e6 * rate)
            here = self.at(rate if low < rate < above else sqrt(low * min(above, 4 * low)))
        return here

    def _items(self, rate: float) -> Iterator[tuple[int, float, float, float, float, float]]:
        """Copies, ln(P(z) / P(1)), the mean and variance, and one term for all the item's terms."""
        for a, odds, untilted, count in self._coins:
            x = odds - rate * a
            t = exp(-abs(x))
            p, q = (1.0 if x > 0 else t) / (1 + t), t / ((1 + t) * (1 + t))
            yield count, max(x, 0.0) + log1p(t) - untilted, a * p, a * a * q, a, q
        for values, logs, copies in self._lists:
            tilted = [mass - rate * v for v, mass in zip(values, logs, strict=True)]
            peak = max(tilted)
            weights = [exp(x - peak) for x in tilted]
            total = fsum(weights)
            law = [(v, weight / total) for v, weight in zip(values, weights, strict=True)]
            mean = fsum(v * p for v, p in law)
            variance = fsum((v - mean) * (v - mean) * p for v, p in law)
            q = max(1 - fsum(p * p for _, p in law), _TINY) / 2
            d, q = (
                (values[-1] / len(law), q / 2) if len(law) > FEW_VALUES else (sqrt(variance / q), q)
            )
            yield copies, peak + log(total), mean, variance, d, q
        for step, span, copies in self._runs:
            first, last = -expm1(-rate * step), -expm1(-rate * span)
            if rate * span < 1e-3:
                mean, variance = (span - step) / 2, (span * span - step * step) / 12
                part, mean = rate * (rate * variance / 2 - mean), mean - rate * variance
            else:
                near, far = step * (1 - first) / first, span * (1 - last) / last
                part, mean = log(last * step / (first * span)), near - far
                variance = near * (near + step) - far * (far + span)
            yield copies, part, mean, variance, step, (1 - first) / ((2 - first) * (2 - first))


def merged(groups: Iterable[Group]) -> list[Group]:
    """One for each size, in order."""
    terms, totals = defaultdict[int, float](float), defaultdict[int, float](float)
    for group in groups:
        terms[max(group.bits, 1)] += group.terms
        totals[max(group.bits, 1)] += group.q
    return [Group(bits, terms[bits], totals[bits]) for bits in sorted(terms)]


def from_log(x: float) -> mpq:
    """A dyadic number near e^x, however large or small."""
    doublings = floor(x / LN2)
    return mpq(round(ldexp(exp(x - doublings * LN2), 40)), 1 << 40) * mpq(2) ** doublings

"""The law of the sum under any tilt, in floats, from a summary of the items."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import floor, fsum, inf, ldexp, sqrt
from typing import NamedTuple

from sharpknap.methods.circle.items import Items
from sharpknap.methods.floats import LN2, exp, expm1, log, log1p
from sharpknap.model.gmp import mpq

_FLOAT_BITS = 100
_TINY = 1e-60


class Moments(NamedTuple):
    """At z = e^-rate: ln(P(z) / P(1)), the sum's mean and variance, and the terms' total q.

    `spacing` is the mean of ln d over the terms, weighted by q.
    """

    rate: float
    log_mass: float
    mean: float
    variance: float
    damping: float
    spacing: float


class Summary:
    """Coins that are nearly alike are merged. The mean moves by far less than a deviation."""

    def __init__(self, items: Items) -> None:
        self.items = items
        digits = 3 + len(items.coins).bit_length() // 4
        log_odds = cache(lambda zero, one: log(mpq(one, zero)))
        counts, sums = defaultdict[object, int](int), defaultdict[object, int](int)
        odds = defaultdict[object, float](float)
        for a, zero, one in items.coins:
            hidden = max(a.bit_length() - digits, 0)
            key: object = a >> hidden << hidden
            if zero != one:
                key = key, floor(ldexp(log_odds(zero, one), digits - 3))
                odds[key] += log_odds(zero, one)
            counts[key] += 1
            sums[key] += a
        self.coins = [(sums[key], odds[key] / count, count) for key, count in counts.items()]
        self.lists = []
        for values, masses, copies in items.lists:
            total = sum(masses)
            self.lists.append((values, [log(mpq(mass, total)) for mass in masses], copies))
        self.size = len(self.coins) + sum(len(v) for v, _, _ in self.lists) + 2 * len(items.runs)


class Model:
    """Sums up to about `extent`, measured in 2^shift so that they fit a float. Rates match."""

    def __init__(self, summary: Summary, extent: int) -> None:
        self.shift, self._cap = max(extent.bit_length() - _FLOAT_BITS, 0), extent + 1 << 60
        self.atom, self.evaluations = max(ldexp(1.0, -self.shift), _TINY), 0
        self._copies = summary.items.copies
        self._coins = []
        for total, odds, count in summary.coins:
            a = self.measured(total) / count
            self._coins.append((a, log(a), odds, max(odds, 0.0) + log1p(exp(-abs(odds))), count))
        self._lists = [([self.measured(v) for v in vs], logs, c) for vs, logs, c in summary.lists]
        self._runs = [
            (self.measured(step), self.measured(step * size), copies)
            for step, size, copies in summary.items.runs
        ]

    def measured(self, value: int) -> float:
        return max(min(value, self._cap) / (1 << self.shift), _TINY)

    def whole(self, length: float) -> int:
        return floor(Fraction(length) * (1 << self.shift))

    def gap(self, rate: float) -> float:
        """1 - z, which scales as a rate does."""
        return -expm1(-rate * self.atom) / self.atom

    def slack(self, rate: float) -> tuple[float, float]:
        """The mean and variance of a value from 0, 1, 2, ..., each of mass 1."""
        return _geometric(self.atom, rate)[1:]

    def radius(self, rate: float) -> mpq:
        if rate * self.atom > 1:
            return from_log(-rate * self.atom)
        return 1 - mpq(Fraction(self.gap(rate))) / (1 << self.shift)

    def at(self, rate: float) -> Moments:
        self.evaluations += 1
        log_mass = mean = variance = damping = spacing = 0.0
        for copies, (part, centre, spread, q, log_d) in self._items(rate):
            log_mass += copies * part
            mean += copies * centre
            variance += copies * spread
            damping += copies * q
            spacing += copies * q * log_d
        return Moments(rate, log_mass, mean, variance, damping, spacing / (damping + _TINY))

    def rise(self, start: Moments, end: Moments, high: float) -> float:
        """How much ln(P(z) z^-high) grows between two rates."""
        step = end.rate - start.rate
        if self._copies > 1e13:  # the logarithms would cancel, and the sum is all but normal
            return step * (high - (start.mean + end.mean) / 2)
        return end.log_mass - start.log_mass + step * high

    def saddle(self, high: float, push: float) -> Moments:
        """Where mean + push z / (1 - z) = high, by Newton's method within a bracket."""
        low, above = log1p(push * self.atom / high) / self.atom, inf
        here = self.at(low)
        for _ in range(100):
            centre, spread = self.slack(here.rate)
            miss, slope = here.mean + push * centre - high, here.variance + push * spread + _TINY
            if miss * miss < slope / 100:
                break
            low, above = (here.rate, above) if miss > 0 else (low, here.rate)
            rate = here.rate + miss / slope
            if above == inf:
                rate = min(max(rate, 1.5 * low if push * spread > here.variance else 0), 16 * low)
            elif not low < rate < above:
                rate = sqrt(low * above)
            here = self.at(rate)
        return here

    def _items(self, rate: float) -> Iterator[tuple[int, tuple[float, float, float, float, float]]]:
        for a, log_a, odds, untilted, count in self._coins:
            x = odds - rate * a
            t = exp(-abs(x))
            p, q = (1.0 if x > 0 else t) / (1 + t), t / ((1 + t) * (1 + t))
            yield count, (max(x, 0.0) + log1p(t) - untilted, a * p, a * a * q, q, log_a)
        for values, logs, copies in self._lists:
            tilted = [mass - rate * v for v, mass in zip(values, logs, strict=True)]
            peak = max(tilted)
            weights = [exp(x - peak) for x in tilted]
            total = fsum(weights)
            law = [(v, weight / total) for v, weight in zip(values, weights, strict=True)]
            mean = fsum(v * p for v, p in law)
            variance = fsum((v - mean) * (v - mean) * p for v, p in law)
            q = max(1 - fsum(p * p for _, p in law), 0.0) / (2 if len(law) < 9 else 4)
            d = sqrt(variance / (q + _TINY)) if len(law) < 9 else values[-1] / len(law)
            yield copies, (peak + log(total), mean, variance, q, log(d + _TINY))
        for step, span, copies in self._runs:
            if rate * span < 1e-3:
                mean, variance = (span - step) / 2, (span * span - step * step) / 12
                part, mean = rate * (rate * variance / 2 - mean), mean - rate * variance
            else:
                first, last = _geometric(step, rate), _geometric(span, rate)
                part, mean, variance = (x - y for x, y in zip(first, last, strict=True))
                part -= log(span / step)
            x = exp(-rate * step)
            yield copies, (part, mean, variance, x / ((1 + x) * (1 + x)), log(step))


def from_log(x: float) -> mpq:
    """A dyadic number near e^x, however large or small."""
    doublings = floor(x / LN2)
    return mpq(round(ldexp(exp(x - doublings * LN2), 40)), 1 << 40) * mpq(2) ** doublings


def _geometric(step: float, rate: float) -> tuple[float, float, float]:
    """The logarithm of the mass, the mean and the variance of the values 0, step, 2 step, ..."""
    mean = step / expm1(rate * step)
    return -log(-expm1(-rate * step)), mean, mean * (mean + step)

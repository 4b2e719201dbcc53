"""Tilts that put the mean of each row near its capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt
from operator import mul

from sharpknap.methods import floats
from sharpknap.methods.exact.restating import cardinality, is_plain, outcomes, sheared
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.system import System, Variable

_STEEPEST = 600.0
"""The most that a tilt times a row's largest contribution may be."""
_ROUNDS = 60
_CLOSE_ENOUGH = 0.1


@dataclass(frozen=True)
class TiltedRow:
    """One row under the tilt, in multiples of `scale`, its largest single contribution."""

    scale: int
    tilt: float
    deviation: float
    headroom: float
    span: float

    @property
    def rate(self) -> mpq:
        """The tilt for each unit of the sum."""
        return mpq(int(self.tilt * 2**30), self.scale << 30)


@dataclass(frozen=True)
class Tilting:
    """The rows, and the variance of each variable as a share of its largest value."""

    rows: Sequence[TiltedRow]
    variances: Sequence[float]


def tilting(system: System) -> Tilting:
    """Damped Newton steps on one row at a time. The function being minimised is convex."""
    variables, k = system.variables, len(system.rows)
    reaches = [[v.weights[j] * v.values[-1] for v in variables] for j in range(k)]
    scales = [max([1, *map(abs, row)]) for row in reaches]
    rows = [[a / scale for a in row] for row, scale in zipped(reaches, scales)]
    tilts, longest, previous = [0.0] * k, [2.0] * k, [0.0] * k
    rates, laws = [0.0] * len(variables), list(map(_law, variables))
    moments = list(map(_moments, variables, laws, rates))
    targets = []
    for row, scale, (low, high) in zipped(rows, scales, system.rows):
        mean = _row_moments(row, moments)[0]
        targets.append(high / scale if low is None else max(low / scale, min(mean, high / scale)))
    for _ in range(_ROUNDS):
        settled = True
        for j, row in enumerate(rows):
            mean, deviation = _row_moments(row, moments)
            excess, floor = mean - targets[j], 0.0 if system.rows[j].low is None else -_STEEPEST
            longest[j] *= 0.5 if excess * previous[j] < 0 else 1.3
            step = max(-longest[j], min(excess / (deviation * deviation), longest[j]))
            step = max(floor, min(tilts[j] + step, _STEEPEST)) - tilts[j]
            if abs(excess) > _CLOSE_ENOUGH * deviation and step:
                settled, previous[j] = False, excess
                tilts[j] = max(tilts[j] + step, floor)
                rates = [rate + step * a for rate, a in zipped(rates, row)]
                moments = list(map(_moments, variables, laws, rates))
        if settled:
            break
    found, copies = [], [v.copies for v in variables]
    for j, row in enumerate(rows):
        (mean, deviation), span = _row_moments(row, moments), fsum(map(mul, map(abs, row), copies))
        found.append(TiltedRow(scales[j], tilts[j], deviation, targets[j] - mean, span))
    return Tilting(found, [variance for _, variance in moments])


def conditioned(system: System) -> System:
    """Under a cardinality, sheared until the tilted sum is uncorrelated with the number of ones."""
    if (r := cardinality(system)) is None:
        return system
    weights = [v.weights[1] for v in system.variables]
    largest = max(weights) or 1
    variances = tilting(sheared(system, min(system.rows[1].high // r, largest))).variances
    moment = fsum(v * (a / largest) for v, a in zipped(variances, weights))
    return sheared(system, int(2**20 * moment / (fsum(variances) or 1)) * largest >> 20)


def _row_moments(
    row: Sequence[float], moments: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    mean = fsum(map(mul, row, (m for m, _ in moments)))
    variance = fsum(a * a * v for a, (_, v) in zipped(row, moments))
    return mean, sqrt(max(variance, 1e-12))


def _law(variable: Variable) -> list[tuple[float, float]]:
    """Each value as a share of the largest, with the logarithm of its mass; none for an integer."""
    if variable.size > 2 and is_plain(variable):
        return []
    top = variable.values[-1] or 1
    return [(y / top, floats.log(mpq(m)) if m > 1 else 0.0) for y, m in outcomes(variable)]


def _moments(v: Variable, law: list[tuple[float, float]], rate: float) -> tuple[float, float]:
    """The mean and variance of y / its largest value, summed over the copies."""
    if law:
        peak = max([log - rate * y for y, log in law])
        shares = [floats.exp(x) if (x := log - rate * y - peak) else 1.0 for y, log in law]
        whole = fsum(shares)
        mean = fsum([share * y for share, (y, _) in zip(shares, law, strict=True)]) / whole
        spread = fsum([s * (y - mean) * (y - mean) for s, (y, _) in zip(shares, law, strict=True)])
        return v.copies * mean, v.copies * spread / whole
    # An integer plus an independent fraction, both tilted, is a tilted continuous value.
    grain = 1 / v.values[-1]
    (mean, variance), part = _continuous(rate * (1 + grain)), _continuous(rate * grain)
    variance = (1 + grain) * (1 + grain) * variance - grain * grain * part[1]
    return v.copies * ((1 + grain) * mean - grain * part[0]), v.copies * variance


def _continuous(rate: float) -> tuple[float, float]:
    """The mean and variance of the density proportional to e^(-rate y) on [0, 1]."""
    if abs(rate) < 0.5:
        return 1 / 2 - rate / 12 + rate * rate * rate / 720, 1 / 12 - rate * rate / 240
    inverse = 1 / floats.expm1(rate)
    return 1 / rate - inverse, 1 / (rate * rate) - inverse * (1 + inverse)

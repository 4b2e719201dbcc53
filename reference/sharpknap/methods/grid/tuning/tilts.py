"""Tilts that put the mean of each row near its capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, ldexp, sqrt
from operator import mul

from sharpknap.methods.grid.systems import System

_LN_2 = 0.6931471805599453
_STEEPEST = 600.0
"""The most that a tilt times a row's largest contribution may be."""
_ROUNDS = 60
_CLOSE_ENOUGH = 0.1


@dataclass(frozen=True)
class Row:
    """One row under the tilt, in multiples of `scale`, its largest single contribution."""

    scale: int
    tilt: float
    deviation: float
    headroom: float
    span: float


@dataclass(frozen=True)
class Tilting:
    """The rows, and each variable's mean as a share of its bound."""

    rows: Sequence[Row]
    means: Sequence[float]


def tilting(system: System) -> Tilting:
    """Damped Newton steps on one row at a time. The function being minimised is convex."""
    variables, k = system.variables, len(system.capacities)
    scales = [max([1, *(abs(v.weights[j]) * v.bound for v in variables)]) for j in range(k)]
    rows = [[v.weights[j] * v.bound / scales[j] for v in variables] for j in range(k)]
    limit = len(variables) + 1
    capacities = [
        max(-limit * s, min(b, limit * s)) / s
        for b, s in zip(system.capacities, scales, strict=True)
    ]
    shapes = [(v.one / (v.zero + v.one), 1 / v.bound if v.bound else 1.0) for v in variables]
    tilts, longest, previous = [0.0] * k, [2.0] * k, [0.0] * k
    rates = [0.0] * len(variables)
    moments = _moments(rates, shapes)
    for _ in range(_ROUNDS):
        settled = True
        for j, row in enumerate(rows):
            mean, deviation = _row_moments(row, moments)
            excess = mean - capacities[j]
            floor = -_STEEPEST if j < system.equalities else 0.0
            longest[j] *= 0.5 if excess * previous[j] < 0 else 1.3
            step = max(-longest[j], min(excess / (deviation * deviation), longest[j]))
            step = max(floor, min(tilts[j] + step, _STEEPEST)) - tilts[j]
            if abs(excess) > _CLOSE_ENOUGH * deviation and step:
                settled, previous[j] = False, excess
                tilts[j] = max(tilts[j] + step, floor)
                rates = [rate + step * a for rate, a in zip(rates, row, strict=True)]
                moments = _moments(rates, shapes)
        if settled:
            break
    found = []
    for j, row in enumerate(rows):
        mean, deviation = _row_moments(row, moments)
        found.append(Row(scales[j], tilts[j], deviation, capacities[j] - mean, fsum(map(abs, row))))
    return Tilting(found, [mean for mean, _ in moments])


def exp(x: float) -> float:
    """e^x to about five digits, the same on every machine."""
    x = max(-700.0, min(x, 700.0))
    twos = round(x / _LN_2)
    y = x - twos * _LN_2
    return ldexp(
        1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y / 720))))), twos
    )


def _row_moments(
    row: Sequence[float], moments: Sequence[tuple[float, float]]
) -> tuple[float, float]:
    mean = fsum(map(mul, row, (m for m, _ in moments)))
    variance = fsum(a * a * v for a, (_, v) in zip(row, moments, strict=True))
    return mean, sqrt(max(variance, 1e-12))


def _moments(
    rates: Sequence[float], shapes: Sequence[tuple[float, float]]
) -> list[tuple[float, float]]:
    """The mean and variance of x / bound, for each variable."""
    moments = []
    for rate, (p, grain) in zip(rates, shapes, strict=True):
        if grain == 1.0:
            one = p * exp(-rate)
            mean = one / (1 - p + one)
            moments.append((mean, mean * (1 - mean)))
        else:
            # An integer plus an independent fraction, both tilted, is a tilted continuous value.
            whole, part = _continuous(rate * (1 + grain)), _continuous(rate * grain)
            mean = (1 + grain) * whole[0] - grain * part[0]
            moments.append((mean, (1 + grain) * (1 + grain) * whole[1] - grain * grain * part[1]))
    return moments


def _continuous(rate: float) -> tuple[float, float]:
    """The mean and variance of the density proportional to e^(-rate y) on [0, 1]."""
    if abs(rate) < 0.5:
        return 1 / 2 - rate / 12 + rate * rate * rate / 720, 1 / 12 - rate * rate / 240
    inverse = 1 / (exp(rate) - 1)
    return 1 / rate - inverse, 1 / (rate * rate) - inverse * (1 + inverse)

"""Choosing the steps that restate the rows, and the tilt for those that are left."""

from collections.abc import Sequence
from math import gcd, pi, sqrt
from typing import NamedTuple

from sharpknap.methods.circle.rows import bands as restate
from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.proof import Step
from sharpknap.methods.circle.rows.tuning.tilts import Newton, Point
from sharpknap.methods.floats import log
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped

_DROPPED_SHARE = mpq(1, 12)
"""Of eps, for all dropped rows together."""
_SPARE = 6.0
"""A dropped row's bound is pushed this much lower, if it will go, in case the guess is high."""


class Restated(NamedTuple):
    """Every tilt at `point` is positive, unless there is no solution."""

    steps: list[Step]
    bands: Sequence[Band]
    point: Point
    empty: bool = False


def restated(newton: Newton, bands: Sequence[Band], eps: mpq) -> Restated:
    """Shear by an equality, drop the ends that hardly matter, and tilt the rest."""

    def from_scratch() -> Point:
        start = newton.point(bands, (0,) * len(bands))
        return start if restate.contradictory(bands) else newton.lowest(bands, start)

    def empty() -> bool:
        return restate.contradictory(bands) or newton.tilting.excludes(point.tilted)

    steps: list[Step] = []
    point = from_scratch()
    for _ in bands[1:]:
        if not empty() and (shear := _shear(bands, point)):
            steps.append(Step("shear", shear))
            bands = restate.sheared(bands, *shear)
            point = from_scratch()
    allowed = _DROPPED_SHARE * eps / max(len(bands), 1)
    while not empty() and (drop := _drop(newton, bands, point, allowed)):
        steps.append(Step("drop", drop))
        row, tilt, before = drop[0], list(point.tilt), len(bands)
        bands, _ = restate.divided(bands, row, at_top=drop[1 + row] < 0)
        tilt[row : row + 1] = [] if len(bands) < before else [0]
        point = newton.lowest(bands, newton.point(bands, tuple(tilt)))
    if empty():
        return Restated(steps, bands, point, empty=True)
    for row, t in enumerate(point.tilt):
        if t < 0 or bands[row].high is None:
            steps.append(Step("negate", (row,)))
            bands = restate.replaced(bands, row, bands[row].negated())
    if (tilt_now := tuple(map(abs, point.tilt))) != point.tilt or steps:
        point = newton.point(bands, tilt_now)
    floors = _floors(bands, point, newton.unit)
    if (raised := tuple(map(max, point.tilt, floors))) != point.tilt:
        # Without their low ends, which would let a tilt turn negative again.
        tops = [band._replace(low=None) for band in bands]
        point = newton.lowest(tops, newton.point(tops, raised), floors)
    return Restated(steps, bands, point, empty())


def _shear(bands: Sequence[Band], point: Point) -> tuple[int, int, int] | None:
    """A row that is correlated with the first equality, or has a gcd once that is subtracted."""
    equality = next((j for j, band in enumerate(bands) if band.length == 1), None)
    if equality is None or not point.covariance[equality][equality]:
        return None
    others, covariances = bands[equality].weights, point.covariance[equality]
    for row, band in enumerate(bands):
        if row != equality:
            base = next((a * e for a, e in zipped(band.weights, others) if abs(e) == 1), 0)
            stride = gcd(*(a - base * e for a, e in zipped(band.weights, others)))
            slope = covariances[row] / covariances[equality]
            times = base + stride * int(((slope - base) / (stride or 1) + mpq(1, 2)) // 1)
            correlated = 10 * slope * covariances[row] > point.covariance[row][row]
            if times and (correlated or stride > 1):
                return row, equality, times
    return None


def _drop(
    newton: Newton, bands: Sequence[Band], point: Point, allowed: mpq
) -> tuple[int, ...] | None:
    """A row, and a tilt which shows that little mass lies beyond one of its ends."""
    fall = -log(allowed)
    for j, (band, t) in enumerate(zipped(bands, point.tilt)):
        # The answer is below the point's bound by about this factor for each row.
        deviation = point.deviation(j)
        narrow = mpq(0) if band.length is None else mpq(deviation, band.length)
        fall += log(1 + 6 * (mpq(t * deviation, newton.unit) ** 2 + narrow**2)) / 2
    for row in sorted(range(len(bands)), key=lambda j: point.tilt[j] != 0):
        weights, low, high = bands[row]
        for at_top, end in ((True, high), (False, low)):
            if end is None:
                continue
            _, beyond = restate.divided(bands, row, at_top)
            sign = 1 if at_top else -1
            never = sum(max(sign * a, 0) for a in weights) <= sign * end
            _, gain = newton.aim(beyond, point)
            # `aim` does not count what the point pays on the end that is gone.
            if t := point.tilt[row]:
                gain += mpq(t * ((high if t > 0 else low) or 0), newton.unit)
                if (t < 0) == at_top:
                    gain -= mpq(t * (end + sign), newton.unit)
            if never or gain > int(0.6 * fall):
                start = newton.point(beyond, (*point.tilt[:row], -sign, *point.tilt[row + 1 :]))
                floors = tuple(-sign * (j == row) for j in range(len(bands)))
                found = newton.lowest(beyond, start, floors, point.log - fall - _SPARE)
                if found.log < point.log - fall or newton.tilting.excludes(found.tilted):
                    return row, *found.tilt
    return None


def _floors(bands: Sequence[Band], point: Point, unit: int) -> tuple[int, ...]:
    """Tilts that keep each open row off the pole at z = 1, and together cost about e^(rows + 1)."""
    deviations = [point.deviation(j) for j in range(len(bands))]
    opened = [j for j, band in enumerate(bands) if band.low is None]
    total = sum(
        (point.covariance[i][j] / (deviations[i] * deviations[j]) for i in opened for j in opened),
        mpq(0),
    )
    strength = int(100 * min(sqrt(2 * (len(opened) + 1) / (int(100 * total) / 100 + 0.1)), pi / 2))
    floors = []
    for band, deviation, mean in zipped(bands, deviations, point.mean):
        room = max(int((band.high or 0) - mean), 0)
        floor = strength * unit // (100 * deviation + 50 * room)
        floors.append(max(floor if band.low is None else floor >> 8, 1))
    return tuple(floors)

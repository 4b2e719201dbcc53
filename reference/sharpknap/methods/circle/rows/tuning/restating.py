"""Choosing the steps that restate the rows, and the tilt for those that are left."""

from collections.abc import Sequence
from math import gcd, sqrt
from typing import NamedTuple

from sharpknap.methods.circle.rows import bands as restate
from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.proof import Step, Tilt
from sharpknap.methods.circle.rows.tuning.tilts import Newton, Point
from sharpknap.methods.floats import log
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped

_DROPPED, _TIGHTENED = mpq(1, 20), mpq(1, 12)
"""The shares of eps for ends that are dropped or added, and for tightening rows."""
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
        start = newton.point(bands, tuple(_freezing(band, newton.unit) for band in bands))
        return start if restate.contradictory(bands) else newton.lowest(bands, start)

    def empty() -> bool:
        return restate.contradictory(bands) or newton.excludes(point)

    steps: list[Step] = []
    point = from_scratch()
    for _ in bands[1:]:
        if not empty() and (shear := _shear(bands, point)):
            steps.append(Step("shear", shear))
            bands = restate.sheared(bands, *shear)
            point = from_scratch()
    each = eps / max(len(bands), 1)
    while not empty() and (more := _drop(newton, bands, point, each)):
        steps += more
        for tightening in more[:-1]:
            bands = restate.tightened(bands, *tightening.numbers)
        (row, *beyond), before = more[-1].numbers, len(bands)
        bands, _ = restate.divided(bands, row, at_top=beyond[row] < 0)
        left = [j for j in range(before) if j != row or len(bands) == before]
        if point.tilt[row] or len(more) > 1:
            start = newton.point(bands, tuple(point.tilt[j] * (j != row) for j in left))
            point = newton.lowest(bands, start)
        else:
            point = point.among(left)
    if empty():
        return Restated(steps, bands, point, empty=True)
    backwards = [j for j, t in enumerate(point.tilt) if t < 0 or bands[j].high is None]
    for row in backwards:
        steps.append(Step("negate", (row,)))
        bands = restate.replaced(bands, row, bands[row].negated())
    if backwards:
        point = newton.point(bands, tuple(map(abs, point.tilt)))
    for row in range(len(bands)):
        if close := _close(newton, bands, point, row, eps / len(bands)):
            steps.append(close)
            bands, _ = restate.closed(bands, *close.numbers[:2])
    floors = _floors(bands, point, newton.unit)
    if (raised := tuple(map(max, point.tilt, floors))) != point.tilt:
        # Without their low ends, which would let a tilt turn negative again.
        tops = [band._replace(low=None) for band in bands]
        point = newton.lowest(tops, newton.point(tops, raised), floors)
    return Restated(steps, bands, point, empty())


def _freezing(band: Band, unit: int) -> int:
    """A tilt that keeps out an item too heavy to fit, whose variance would stall the search."""
    room = (band.high or 0) - sum(min(a, 0) for a in band.weights)
    return 16 * unit // (room + 1) if 0 <= room < max(map(abs, band.weights), default=0) else 0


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


def _negligible(bands: Sequence[Band], point: Point, unit: int, eps: mpq) -> float:
    """How far a mass's logarithm must lie below the point's to be ignored."""
    fall = -log(_DROPPED * eps)
    for j, (band, t) in enumerate(zipped(bands, point.tilt)):
        # The answer is below the point's bound by about this factor for each row.
        narrow = mpq(0) if band.length is None else mpq(point.deviation(j), band.length)
        fall += log(1 + 6 * (mpq(t * point.deviation(j), unit) ** 2 + narrow**2)) / 2
    return fall


def _close(newton: Newton, bands: Sequence[Band], point: Point, row: int, eps: mpq) -> Step | None:
    """A low end for a row that wants hardly any tilt. Left open, it would need far more nodes."""
    band, deviation = bands[row], point.deviation(row)
    if band.low is not None or band.spare or 2 * point.tilt[row] * deviation > newton.unit:
        return None
    fall = _negligible(bands, point, newton.unit, eps)
    t = point.tilt[row] + int(100 * sqrt(2 * fall)) * newton.unit // (100 * deviation)
    tilt = (*point.tilt[:row], t, *point.tilt[row + 1 :])
    excess = newton.tilted(bands, tilt)[1] - point.log + fall
    return Step("close", (row, int(100 * excess + 1) * newton.unit // (100 * t), *tilt))


def _drop(newton: Newton, bands: Sequence[Band], point: Point, eps: mpq) -> list[Step]:
    """Steps that drop one end, beyond which lies little mass; none if there is no such end."""
    fall = _negligible(bands, point, newton.unit, eps)
    strength = 1 + mpq(
        sum(abs(t) * point.deviation(j) for j, t in enumerate(point.tilt)), newton.unit
    )
    ends = [
        (row, sign)
        for row in sorted(range(len(bands)), key=lambda j: point.tilt[j] != 0)
        for sign, end in ((1, bands[row].high), (-1, bands[row].low))
        if end is not None
    ]
    for row, sign in ends:
        if tilt_found := _beyond(newton, bands, point, row, sign, fall):
            return [Step("drop", (row, *tilt_found))]
    # A row that is nearly a combination of others is implied once those are a little tighter.
    for row, sign in ends:
        steps, tight = [], bands
        for j, band in enumerate(bands):
            by = int(_TIGHTENED * eps * point.deviation(j) / strength) - band.spare
            if j != row and band.low is None and by > 0:
                steps.append(Step("tighten", (j, by)))
                tight = restate.tightened(tight, j, by)
        if steps and (tilt_found := _beyond(newton, tight, point, row, sign, fall)):
            return [*steps, Step("drop", (row, *tilt_found))]
    return []


def _beyond(
    newton: Newton, bands: Sequence[Band], point: Point, row: int, sign: int, fall: float
) -> Tilt:
    """A tilt which shows that the mass beyond an end is e^fall below the point's bound, if any."""
    weights, low, high, _ = bands[row]
    _, beyond = restate.divided(bands, row, at_top=sign > 0)
    never = sum(max(sign * a, 0) for a in weights) <= sign * ((high if sign > 0 else low) or 0)
    target, gain = newton.aim(beyond, point)
    if not never and gain < int(0.6 * fall):
        return ()
    involved = [j for j, t in enumerate(point.tilt) if t or target[j] or j == row]
    beyond, floors = [beyond[j] for j in involved], tuple(-sign * (j == row) for j in involved)
    start = newton.point(beyond, tuple(-sign if j == row else point.tilt[j] for j in involved))
    found = newton.lowest(beyond, start, floors, point.log - fall - _SPARE)
    if found.log >= point.log - fall and not newton.excludes(found):
        return ()
    tilts = dict(zipped(involved, found.tilt))
    return tuple(tilts.get(j, 0) for j in range(len(bands)))


def _floors(bands: Sequence[Band], point: Point, unit: int) -> tuple[int, ...]:
    """Tilts that keep each open row off the pole at z = 1, and together cost about e^(rows + 1)."""
    deviations = [point.deviation(j) for j in range(len(bands))]
    opened = [j for j, band in enumerate(bands) if band.low is None]
    total = sum(
        (point.covariance[i][j] / (deviations[i] * deviations[j]) for i in opened for j in opened),
        mpq(0),
    )
    strength = int(100 * min(sqrt(2 * (len(opened) + 1) / (int(100 * total) / 100 + 0.1)), 1.6))
    floors = []
    for band, deviation, mean in zipped(bands, deviations, point.mean):
        room = max(int((band.high or 0) - mean), 0)
        floor = strength * unit // (100 * deviation + 50 * room)
        floors.append(max(floor if band.low is None else floor >> 8, 1))
    return tuple(floors)

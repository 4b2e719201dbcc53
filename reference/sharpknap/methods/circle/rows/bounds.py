"""From a `Proof` to an interval. docs/circle-rows.md proves it, under the same names."""

from collections.abc import Sequence
from functools import cache
from math import prod

from sharpknap.methods.circle.fixed import times
from sharpknap.methods.circle.rows import bands as restate
from sharpknap.methods.circle.rows.bands import Band, Mass
from sharpknap.methods.circle.rows.boxes import leaves, volume
from sharpknap.methods.circle.rows.damping import Form, first_level
from sharpknap.methods.circle.rows.kernels import Kernel, tail_factor
from sharpknap.methods.circle.rows.nodes import characteristic, slack
from sharpknap.methods.circle.rows.proof import Proof, Step, require
from sharpknap.methods.circle.rows.tilting import Tilting
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter

Point = tuple[int, ...]


def interval(bands: Sequence[Band], masses: Sequence[Mass], proof: Proof, meter: Meter) -> Interval:
    """Bounds on the mass of the choices that meet every band."""
    tilting = Tilting(masses, proof.scale, proof.bits)
    bands, gained, lost = _restated(bands, proof.steps, tilting)
    tilted = tilting.at(bands, proof.tilt)
    spare = restate.overhang(bands, proof.tilt)
    if restate.contradictory(bands) or tilting.excludes(tilted, -spare):
        return mpq(0), lost
    require(len(proof.circles) == len(bands), "each row needs a circle")
    kernels = [
        Kernel(band, t, circle.nodes, circle.faces, proof.scale, proof.bits)
        for band, t, circle in zipped(bands, proof.tilt, proof.circles)
    ]
    points, error = _skipped(bands, tilted.chances, kernels, proof, meter)
    inner, outer, rounding = _evaluated(bands, tilted.chances, kernels, points, proof.bits, meter)
    error += rounding
    overhang = sum(t * kernel.overhang for t, kernel in zipped(proof.tilt, kernels))
    lower = tilting.bound(tilted)[0] * max(inner - error, mpq(0))
    upper = tilting.bound(tilted, -overhang)[1] * (outer + error)
    return max(lower - _aliases(bands, tilting, proof) - gained, mpq(0)), upper + lost


def _restated(
    bands: Sequence[Band], steps: Sequence[Step], tilting: Tilting
) -> tuple[Sequence[Band], mpq, mpq]:
    """The bands after the steps, and bounds on the mass that they have gained and lost."""
    gained = lost = mpq(0)
    for kind, (row, *numbers) in steps:
        require(0 <= row < len(bands), "a step names no row")
        if kind == "negate":
            bands = restate.replaced(bands, row, bands[row].negated())
        elif kind == "shear":
            bands = restate.sheared(bands, row, *numbers)
        elif kind == "tighten":
            bands = restate.tightened(bands, row, *numbers)
        elif kind == "close":
            bands, below = restate.closed(bands, row, numbers[0])
            tilt = tuple(numbers[1:])
            lost += tilting.bound(tilting.at(below, tilt), -restate.overhang(below, tilt))[1]
        else:
            bands, beyond = restate.divided(bands, row, at_top=numbers[row] < 0)
            gained += tilting.bound(tilting.at(beyond, tuple(numbers)))[1]
    return bands, gained, lost


def _aliases(bands: Sequence[Band], tilting: Tilting, proof: Proof) -> mpq:
    """At least what the aliases add to the inner sum."""

    def series(power: int) -> mpq:
        """At least 1 / (1 - base^power), by Bernoulli's inequality."""
        return 1 + mpq(1 << proof.scale, power)

    tilt, total = proof.tilt, mpq(0)
    overlaps = [
        series(t * circle.nodes) if band.low is None else mpq(1)
        for band, t, circle in zipped(bands, tilt, proof.circles)
    ]
    for j, circle in enumerate(proof.circles):
        require(circle.weaker < tilt[j] < circle.stronger, "an alias has a tilt on the wrong side")
        for other in (circle.weaker, circle.stronger):
            power = abs(other - tilt[j]) * circle.nodes
            _, first = tilting.bound(tilting.at(bands, (*tilt[:j], other, *tilt[j + 1 :])), power)
            total += first * series(power) * prod(overlaps[:j] + overlaps[j + 1 :], start=mpq(1))
    return total


def _skipped(
    bands: Sequence[Band],
    chances: Sequence[int],
    kernels: Sequence[Kernel],
    proof: Proof,
    meter: Meter,
) -> tuple[list[Point], mpq]:
    """The nodes to evaluate, and a bound on all others but 0 and conjugates."""
    if not bands:
        return [], mpq(0)
    levels = [first_level(bands, [kernel.nodes for kernel in kernels], chances, proof.bits)]
    for pairs in proof.pairs:
        levels.append(levels[-1].paired(pairs))
    form, one = Form(levels[0]), 1 << proof.bits + sum(c.far.bit_length() for c in proof.circles)
    points, weighted, plain = [], 0, 0
    total = sum(move.kind in ("skip", "evaluate") for move in proof.moves)
    for box, (kind, numbers) in meter.track(leaves(proof.circles, proof.moves), "boxes", total):
        if numbers:
            level, start, stop = numbers
            require(0 <= level < len(levels) and 0 <= start <= stop, "no such terms")
            psi, _ = levels[level].bound(box, start, stop, one)
        else:
            psi = form.bound(box, one)
        plain += psi * volume(box)
        if kind == "evaluate":
            points.append(tuple(k for k, _ in box))
        else:
            weighted += psi * prod(kernel.weight(*span) for kernel, span in zipped(kernels, box))
    tail = tail_factor(kernels, proof.circles) * (one + 2 * plain)
    return sorted(points), mpq(2 * weighted + tail, one * prod(kernel.one for kernel in kernels))


def _evaluated(
    bands: Sequence[Band],
    chances: Sequence[int],
    kernels: Sequence[Kernel],
    points: Sequence[Point],
    bits: int,
    meter: Meter,
) -> tuple[mpq, mpq, mpq]:
    """The inner and the outer sum over 0, the points and their conjugates, and their rounding."""
    values = characteristic(bands, [k.nodes for k in kernels], chances, points, bits, meter)
    coefficients = [cache(kernel.coefficient) for kernel in kernels]

    def term(point: Point, value: tuple[int, int], outer: bool) -> int:
        for coefficient, k in zipped(coefficients, point):
            value = times(value, coefficient(k, outer), bits)
        return value[0]

    def total(outer: bool) -> mpq:
        others = sum(term(point, value, outer) for point, value in zipped(points, values))
        return mpq(term((0,) * len(bands), (1 << bits, 0), outer) + 2 * others, 1 << bits)

    units = slack(len(chances), len(points)) + 5 * len(kernels)
    require(units <= 1 << bits, "the precision is too low")
    return total(False), total(True), mpq(2 * units * (2 * len(points) + 1), 1 << bits)

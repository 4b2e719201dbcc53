"""Choosing each row's circle, from a normal approximation of the tilted sums."""

from collections.abc import Sequence
from math import prod, sqrt
from typing import NamedTuple

from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.kernels import Kernel
from sharpknap.methods.circle.rows.proof import Circle
from sharpknap.methods.circle.rows.tuning.tilts import WHAT, Newton, Point, solve
from sharpknap.methods.floats import LN2, exp, log
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost

DICE, ALIASES, TAIL, BOXES = mpq(34, 100), mpq(4, 100), mpq(30, 100), mpq(20, 100)
"""The shares of eps. The rest is for dropped rows, rounding and the error of the guess."""
_TWO_PI = mpq(710, 113)


class Guess(NamedTuple):
    """The answer as a `share` of Chernoff's bound, and how fast a die widens it in each row."""

    share: mpq
    slopes: list[mpq]


class Rings(NamedTuple):
    """Circles that lack only their cross, and about the sum of psi over the nodes near 0."""

    circles: list[Circle]
    kernels: list[Kernel]
    peak: mpq


def exponential(x: float) -> mpq:
    """About e^x, also beyond the range of a float."""
    doublings = round(x / LN2)
    return mpq(int(exp(x - doublings * LN2) * 4096), 4096) * mpq(2) ** doublings


def guess(bands: Sequence[Band], point: Point, unit: int) -> Guess:
    """Each row's z^(high - sum) on its window is taken for a bell of equal mass and moments."""
    matrix, masses, misses, widening = [list(row) for row in point.covariance], [], [], []
    for j, band in enumerate(bands):
        rate, filled = mpq(point.tilt[j], unit), mpq(1)
        if band.length is not None:
            filled -= 1 / (1 + rate * band.length + (rate * band.length) ** 2 / 2)
        mass = filled / (1 - 1 / (1 + rate + rate * rate / 2))
        depth = (mass - 1) * (1 + filled**2) / 2
        matrix[j][j] += depth**2 * (1 + 2 * filled**2) / 3 + 1 / _TWO_PI
        masses.append(mass)
        misses.append((band.high or 0) - depth - point.mean[j])
        # A die blurs the low end too, unless few sums are near it.
        remote = max(point.mean[j] - (band.low or 0), mpq(0)) / point.deviation(j)
        widening.append(2 * (1 - filled) / (mass * (1 + remote**4 / 4)))
    pulls, determinant = solve(matrix, misses)
    parts = [a * b for a, b in zipped(pulls, misses)]
    # Far from its middle, a bell is too high by about a third.
    distance = sum((part + min(abs(part), mpq(1)) / 2 for part in parts), mpq(0))
    distance = min(distance, mpq(12 * len(bands)))
    spread = log(determinant * _TWO_PI ** len(bands) / prod(masses, start=mpq(1)) ** 2)
    slopes = [
        max(mpq(point.tilt[j], unit) - pulls[j], mpq(1, 6 * point.deviation(j))) + widening[j]
        for j in range(len(bands))
    ]
    return Guess(min(exponential(-(int(100 * distance) / 100 + spread) / 2), mpq(1)), slopes)


def rings(
    newton: Newton, bands: Sequence[Band], point: Point, guessed: Guess, eps: mpq, bits: int
) -> Rings:
    """The dice, and enough nodes for the aliases."""
    allowed = log(ALIASES * eps * guessed.share / (2 * len(bands) or 1))
    # A row whose share would not buy a die leaves it to the others.
    diced = sum(DICE * eps > len(bands) * slope for slope in guessed.slopes) or 1
    circles, kernels = [], []
    for j, (band, t, slope) in enumerate(zipped(bands, point.tilt, guessed.slopes)):
        faces = int(DICE * eps / (diced * slope)) + 1
        faces = min(faces, band.length or faces)
        weaker, above = _alias(newton, bands, point, j, -1, allowed)
        stronger, below = _alias(newton, bands, point, j, 1, allowed)
        least = newton.unit // t + 2 if band.length is None else band.length + faces
        nodes = _round_up(max(above, below, least, 3))
        newton.meter.spend(Cost(newton.prices.kernel()), WHAT)
        kernels.append(Kernel(band, t, nodes, faces, newton.tilting.scale, bits))
        circles.append(Circle(nodes, faces, 1, 1, weaker, stronger))
    matrix = [[_TWO_PI * entry for entry in row] for row in point.covariance]
    for j, kernel in enumerate(kernels):
        # Where rows depend on each other, only the cross ends the peak.
        matrix[j][j] += 1 + mpq(kernel.height(0) * kernel.nodes, 30 * kernel.one) ** 2
    _, determinant = solve(matrix, point.mean)
    peak = prod(circle.nodes for circle in circles) * exponential(0.15 - log(determinant) / 2)
    return Rings(circles, kernels, max(peak, mpq(1)))


def _alias(
    newton: Newton, bands: Sequence[Band], point: Point, row: int, side: int, allowed: float
) -> tuple[int, int]:
    """A tilt on one side of the row's, and the nodes that bring its aliases down to `allowed`."""
    t, deviation, tried = point.tilt[row], point.deviation(row), []
    normal = int(100 * sqrt(-2 * allowed))
    for divisor in (100, 250, 700, 2500):
        other = t + side * (normal * newton.unit // (divisor * deviation) + 1)
        other = max(other, 0) if bands[row].low is None else other
        _, value = newton.tilted(bands, (*point.tilt[:row], other, *point.tilt[row + 1 :]))
        fall = int(100 * (value - point.log - allowed)) + 30
        tried.append((fall * newton.unit // (100 * abs(other - t)) + 1, other))
        if 60 * tried[-1][0] < normal * deviation or other == 0 or min(tried) != tried[-1]:
            break
    nodes, other = min(tried)
    return other, nodes


def _round_up(nodes: int) -> int:
    """To a small odd number times a power of 3, which keeps the lcm of all circles short."""
    power = 1
    while nodes > 63 * power:
        power *= 3
    return (-(-nodes // power) | 1) * power


def crossed(circles: Sequence[Circle], kernels: Sequence[Kernel], allowed: mpq) -> list[Circle]:
    """The circles with a small cross whose tail factor is at most `allowed`."""
    budget = allowed * prod(mpq(kernel.one, kernel.height(0)) for kernel in kernels)
    corners = len(kernels) * (len(kernels) - 1) // 2 or 1
    thin = min(exponential(log(budget / (4 * corners)) / 2 - len(kernels) / 8), mpq(1, 4))
    nears = [_reach(kernel, thin * kernel.height(0)) for kernel in kernels]
    over = [mpq(kernel.tents_over(k), kernel.height(0)) for kernel, k in zipped(kernels, nears)]
    arms = sum(k <= kernel.half for kernel, k in zipped(kernels, nears))
    each = budget / prod(over, start=mpq(1)) * (mpq(3, 4 * arms) if arms > 1 else 1)
    found = []
    for circle, kernel, near, height in zip(circles, kernels, nears, over, strict=True):
        far = _reach(kernel, each * height * kernel.height(0))
        found.append(circle._replace(near=near, far=max(near, far)))
    return found


def _reach(kernel: Kernel, allowed: mpq) -> int:
    """About the least k from which the tents over the coefficients total at most `allowed`."""
    k = 1
    while kernel.tents_beyond(k, k) > allowed:
        k += k // 32 + 1
    return min(k, kernel.half + 1)

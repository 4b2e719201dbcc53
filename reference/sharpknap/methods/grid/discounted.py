"""Joining the two halves of a tilted grid without multiplying them.

For a threshold B, F(B) sums q(W) e^(-tilt . (B - W)) over the cells W <= B, where q is the law of
the two halves together. It is the dot product of one half with discounted prefix sums of the other.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from operator import mul, sub

from sharpknap.methods.grid.cells import Point
from sharpknap.methods.grid.exponential import exp_above, exp_below
from sharpknap.methods.grid.fixed_point import FixedPoint, Law
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.lists import zipped


def discounted_sums(
    arithmetic: FixedPoint,
    halves: Sequence[Law],
    tilts: Sequence[mpq | None],
    thresholds: Sequence[Point],
) -> tuple[list[mpq], mpq]:
    """F at each threshold, rounded down, and a bound on what that rounding took from any of them.

    A row whose tilt is `None` is an equality: only the cells with W = B in that row count.
    """
    left, right = halves
    if not left.lines or not right.lines:
        return [mpq(0)] * len(thresholds), mpq(0)
    *outer_tilts, last_tilt = tilts
    lines, slip = right.lines, 0
    for axis, tilt in enumerate(outer_tilts):
        if tilt is not None:
            factor, error = _discount(arithmetic, tilt)
            top = max(b[axis] for b in thresholds) - min(key[axis] for key in left.lines)
            lines = _prefix_across(arithmetic, lines, axis, top, factor)
            slip += error * len(lines) * right.length
    factor, error = _discount(arithmetic, last_tilt or mpq(0))
    ends = [b[-1] - left.origin - right.origin for b in thresholds]
    length, precision, sums = max(*ends, 0) + 1, arithmetic.precision, [mpz(0)] * len(thresholds)

    def discounted_sum(before: mpz, chance: mpz) -> mpz:
        return (before * factor >> precision) + chance

    for key, line in lines.items():
        partners = [left.lines.get(tuple(map(sub, b, key))) for b in thresholds]
        if any(partners):
            cells = arithmetic.chances(line)[:length]
            cells += [mpz(0)] * (length - len(cells))
            prefix = list(accumulate(cells, discounted_sum))
            for index, (partner, end) in enumerate(zipped(partners, ends)):
                if partner and end >= 0:
                    sums[index] += sum(map(mul, arithmetic.chances(partner), prefix[end::-1]))
    whole = arithmetic.whole
    return [mpq(total, whole * whole) for total in sums], mpq(slip + error * length, whole)


def _discount(arithmetic: FixedPoint, tilt: mpq) -> tuple[int, int]:
    """e^-tilt rounded down, and the most units that multiplying a chance by it can lose."""
    factor = int(exp_below(-tilt) * arithmetic.whole)
    return factor, int(-(-exp_above(-tilt) * arithmetic.whole // 1)) - factor + 1


def _prefix_across(
    arithmetic: FixedPoint, lines: Mapping[Point, mpz], axis: int, top: int, factor: int
) -> dict[Point, mpz]:
    """Discounted prefix sums along one of the coordinates that tell lines apart, up to `top`."""
    bottom, summed = min((key[axis] for key in lines), default=top), {}
    for before, after in {(key[:axis], key[axis + 1 :]) for key in lines}:
        running = mpz(0)
        for coordinate in range(bottom, top + 1):
            key = (*before, coordinate, *after)
            running = summed[key] = arithmetic.rescaled(running * factor) + lines.get(key, 0)
    return summed

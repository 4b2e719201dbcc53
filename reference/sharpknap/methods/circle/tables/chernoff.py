"""Chernoff bounds on what the node sum adds to the count, and on what clipping takes from it.

Both leave out the largest column, which the others force. See docs/circle-tables.md.
"""

from collections import Counter
from collections.abc import Sequence
from math import prod

from sharpknap.methods.circle.fixed import real_powers
from sharpknap.methods.circle.tables.choices import Circles, Clip, Margins, Radii
from sharpknap.methods.circle.tables.symmetric import column_factors, product_bounds, row_factors
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped


def alias_bound(margins: Margins, circles: Circles, bits: int) -> mpq:
    """The node sum exceeds the count by at most this."""
    z, total = circles.radii, mpq(0)
    for i, (below, above) in enumerate(zipped(circles.below, circles.above)):
        falls, rises = _shifts(below, z), _shifts(above, z)
        if falls[i] > 1 or set(falls[:i] + falls[i + 1 :]) != {1} or min(rises) < 1:
            raise ValueError(f"the radii for the aliases of row {i} lie on the wrong side")
        for y, shift in ((below, falls[i]), (above, 1 / rises[i])):
            factors = column_factors(y, Counter(margins.columns[:-1]), bits)
            factors += [*row_factors(y, margins.rows), (shift, circles.orders[i])]
            forced = _forced_mass(y, circles.orders, margins.columns[-1], bits)
            total += product_bounds([*factors, (forced, 1)], bits)[1]
    return total


def _shifts(y: Radii, z: Radii) -> list[mpq]:
    """y / z, scaled so that they agree on the last row."""
    return [mpq(new * z[-1], old * y[-1]) for new, old in zipped(y, z)]


def _forced_mass(y: Radii, orders: Sequence[int], total: int, bits: int) -> mpq:
    """At least the sum of y^v over the columns v with this total and given residues."""
    one, series = 1 << bits, []
    for radius, order in zipped(y[:-1], orders[:-1]):
        gap = one - real_powers(mpq(radius, max(y)), order, bits, 1)(order) - 2
        terms = mpq(total // order + 1)
        series.append(mpq(one, gap) if gap * terms > one else terms)
    return prod(series, start=mpq(1))


def clipped(margins: Margins, clips: Sequence[Clip]) -> Margins:
    """What the rows lose is taken from the largest column. No more tables have these margins."""
    caps = {clip.row: clip.cap for clip in clips}
    rows = [min(r, caps.get(i, r)) for i, r in enumerate(margins.rows)]
    columns = [*margins.columns[:-1], sum(rows) - sum(margins.columns[:-1])]
    if min(rows + columns) < 1:
        raise ValueError("clipping leaves a total that is not positive")
    return Margins(tuple(sorted(rows)), tuple(sorted(columns)))


def clip_bound(margins: Margins, clip: Clip, bits: int) -> mpq:
    """At least the number of tables whose row exceeds its cap outside the largest column."""
    y, others = clip.radii, margins.columns[:-1]
    pivot = max(y[: clip.row] + y[clip.row + 1 :])
    if y[clip.row] < pivot:
        raise ValueError(f"the radius of the clipped row {clip.row} is not the largest")
    sums = [clip.cap + 1 if i == clip.row else r for i, r in enumerate(margins.rows)]
    factors = column_factors(y, Counter(others), bits) + row_factors(y, sums)
    return product_bounds([*factors, (mpq(pivot, max(y)), sum(sums) - sum(others))], bits)[1]

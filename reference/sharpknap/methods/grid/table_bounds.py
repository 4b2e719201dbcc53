"""The plain grid for contingency tables with few rows.

The last row and column are forced by the others. Round each other entry down to whole units, and
count the ways for each tuple Y of rounded row sums. A true row sum then lies between unit * Y and
unit * Y + n (unit - 1), which decides all tuples but those near the boundary.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

from sharpknap.methods.exact.polynomials import Polynomial, multiply
from sharpknap.model.gmp import mpz
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.paper.b_boxes import box_count


def table_bounds(
    rows: Sequence[int], columns: Sequence[int], unit: int, meter: Meter
) -> tuple[mpz, mpz]:
    """A lower and an upper bound, for at least two rows and columns with equal totals.

    >>> table_bounds([2, 2], [1, 1, 2], 1, Meter())
    (mpz(4), mpz(4))
    """
    *free_rows, last_row = rows
    *free_columns, _ = columns
    tops = [r // unit for r in free_rows]
    # Every coordinate but the first gets twice its range, so that a product does not carry.
    tuples = list(product(range(tops[0] + 1), *(range(2 * top + 1) for top in tops[1:])))
    wanted = [all(y <= top for y, top in zipped(ys, tops)) for ys in tuples]
    level = [_column(c, unit, tuples, wanted) for c in free_columns]
    for _ in meter.track(range(len(level) - 1), "multiplying columns", len(level) - 1):
        counts = multiply(level.pop(0), level.pop(0), len(tuples) - 1)
        level.append([count * keep for count, keep in zip(counts, wanted, strict=False)])
    slack, needed = len(free_columns) * (unit - 1), sum(free_columns) - last_row
    lower = upper = mpz(0)
    for ys, count in zip(tuples, level[0], strict=False):
        least = unit * sum(ys)
        if count and least + slack * len(ys) >= needed:
            upper += count
            if least >= needed and all(unit * y + slack <= r for y, r in zipped(ys, free_rows)):
                lower += count
    return lower, upper


def _column(
    total: int, unit: int, tuples: Sequence[tuple[int, ...]], wanted: Sequence[bool]
) -> Polynomial:
    """The columns with this sum in each cell. The last row's entry takes what is left."""
    box = [(0, unit - 1)] * len(tuples[0]) + [(0, total)]
    in_cell = cache(lambda units: mpz(box_count(total - unit * units, box)))
    nothing = mpz(0)
    counts = [in_cell(sum(ys)) if keep else nothing for ys, keep in zipped(tuples, wanted)]
    while not counts[-1]:
        counts.pop()
    return counts

"""The plain grid: count the problem with its terms rounded down, and with them rounded up.

The first has every true solution and the second has only true ones, whatever the unit. With the
unit 1 they are the same.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from sharpknap.methods.exact.restating import is_plain, outcomes, with_last_row
from sharpknap.methods.grid.cells import runs
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.system import Row, System, Variable


def plain_bounds(system: System, units: Sequence[int], count: Callable[[System], mpq]) -> Interval:
    """A cardinality must have the unit 1. A range is the difference of two inequalities."""
    fewer, more = rounded(system, units, up=True), rounded(system, units, up=False)
    if (low := system.rows[-1].low) is None:
        return count(fewer), count(more)
    below = Row(None, (low - 1) // units[-1])
    return (
        count(fewer) - count(with_last_row(more, below)),
        count(more) - count(with_last_row(fewer, below)),
    )


def rounded(system: System, units: Sequence[int], *, up: bool) -> System:
    """In whole units, without the last row's lower end. Sums are whole, so ends round down.

    >>> bits = System([Variable((10,), range(2)), Variable((14,), range(2))], (Row(None, 21),), max)
    >>> [[v.weights[0] for v in rounded(bits, [5], up=up).variables] for up in (False, True)]
    [[2, 2], [2, 3]]
    """
    shifts = [up * (unit - 1) for unit in units]
    variables = [
        v._replace(weights=tuple([(a + s) // g for a, s, g in zipped(v.weights, shifts, units)]))
        if v.values[-1] <= 1 or v.weights[0] % units[0] == 0
        else _in_cells(v, units[0], shifts[0])
        for v in system.variables
    ]
    *rows, last = [Row(low, high // unit) for (low, high), unit in zipped(system.rows, units)]
    return System(variables, (*rows, Row(None, last.high)), system.stated)


def _in_cells(variable: Variable, unit: int, shift: int) -> Variable:
    """The product weight * y is rounded, not the weight, so the error does not grow with y."""
    (weight,), cells = variable.weights, Counter[int]()
    if is_plain(variable):
        for cell, first, last in runs(weight, variable.values[-1], unit, shift):
            cells[cell] = last - first + 1
    else:
        for y, mass in outcomes(variable):
            cells[(weight * y + shift) // unit] += mass
    values = range(len(cells)) if max(cells) < len(cells) else tuple(cells)
    return variable._replace(weights=(1,), values=values, masses=tuple(cells.values()))

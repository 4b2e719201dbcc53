"""The one form of all problems on independent items: knapsacks, several constraints and sums.

Nothing is simplified here, so that a lone checker can arrive at the same form in a few lines.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.normal import NormalKnapsack, NormalMulti, common_denominator
from sharpknap.model.numbers import Exact, exact
from sharpknap.model.sources import ProductSource
from sharpknap.model.sums import Item, Sum

_BIT = range(2)


class Variable(NamedTuple):
    """`copies` independent items. Each takes one of `values`, and adds it times a weight to a row.

    The values rise from 0, and are a `range` exactly if they have no gap. Value k has the mass
    `masses[k] / denominator`, which is positive; `None` stands for masses of 1.
    """

    weights: tuple[int, ...]
    values: Sequence[int]
    masses: Sequence[int] | None = None
    denominator: int = 1
    copies: int = 1

    @property
    def size(self) -> int:
        """The number of values, which may be too large for `len`."""
        return self.values[-1] + 1 if isinstance(self.values, range) else len(self.values)

    @property
    def total(self) -> mpq:
        """The mass of all the values of one copy."""
        return mpq(self.size if self.masses is None else sum(self.masses), self.denominator)

    def mass(self, k: int) -> mpq:
        """The mass of `values[k]`."""
        return mpq(1 if self.masses is None else self.masses[k], self.denominator)


class Row(NamedTuple):
    """low <= sum <= high. Either end may lie outside the sums that occur, and low above high."""

    low: int | None
    high: int


@dataclass(frozen=True)
class System:
    """The answer is the mass of the choices whose sums meet every row.

    There is a variable for each stated item, in order, and `stated(i, value)` is the value that
    item i then has. A cardinality is a first row with weights of 1. Weights are negative only in
    several constraints, for an item that has both signs.
    """

    variables: Sequence[Variable]
    rows: tuple[Row, ...]
    stated: Callable[[int, int], Exact]


def knapsack_system(
    normal: NormalKnapsack, source: ProductSource | None, cardinality: int | None = None
) -> System:
    """One constraint."""
    row = Row(normal.capacity if normal.equality else None, normal.capacity)
    if cardinality is not None:
        variables = [Variable((1, a), _BIT) for a in normal.weights]
        return System(variables, (Row(cardinality, cardinality), row), lambda _, y: y)
    if source is not None:
        return _biased([(a,) for a in normal.weights], [row], normal.flipped, source)
    items = zipped(normal.weights, normal.bounds)
    variables = [Variable((a,), _BIT if u == 1 else range(u + 1)) for a, u in items]
    return System(variables, (row,), lambda i, y: normal.bounds[i] - y if normal.flipped[i] else y)


def multi_system(normal: NormalMulti, source: ProductSource | None) -> System:
    """Several constraints."""
    columns, rows = list(zipped(*normal.weights)), [Row(None, b) for b in normal.capacities]
    if source is not None:
        return _biased(columns, rows, normal.flipped, source)
    variables = [Variable(column, _BIT) for column in columns]
    return System(variables, tuple(rows), lambda i, y: y ^ normal.flipped[i])


def sum_system(problem: Sum) -> System:
    """Values are scaled to integers, and negated if the condition has only a lower end.

    >>> system = sum_system(Sum([Item([1, 3, 5], copies=2)], above=6))
    >>> system.variables[0][:2], system.rows
    (((2,), range(0, 3)), (Row(low=None, high=3),))
    """
    ends = problem.condition
    scale = common_denominator([v for item in problem.items for v in item.values])
    lower, upper = whole_ends({key: end * scale for key, end in ends.items()})
    if upper is None and lower is not None:
        scale, upper, lower = -scale, -lower, None
    placed = [_variable(item, scale) for item in problem.items]
    least = sum(origin * variable.copies for variable, origin in placed)
    variables = [variable for variable, _ in placed]
    high = sum(v.weights[0] * v.values[-1] * v.copies for v in variables)
    row = Row(None if lower is None else lower - least, high if upper is None else upper - least)
    if problem.massless:
        row = Row(None, -1)

    def stated(i: int, y: int) -> Exact:
        variable, origin = placed[i]
        return exact(mpq(origin + y * variable.weights[0], scale))

    return System(variables, (row,), stated)


def whole_ends(ends: Mapping[str, Exact]) -> tuple[int | None, int | None]:
    """The least and the greatest whole number that meet a condition; `None` for an open end."""
    low = high = None
    for key, end in ends.items():
        floor, ceiling = int(end // 1), -int(-end // 1)
        low = {"exactly": ceiling, "at_least": ceiling, "above": floor + 1}.get(key, low)
        high = {"exactly": floor, "at_most": floor, "below": ceiling - 1}.get(key, high)
    return low, high


def _variable(item: Item, scale: int) -> tuple[Variable, int]:
    """An item's variable, and the scaled value for which its 0 stands. Equal values merge."""
    masses = item.masses or (mpq(1),) * len(item.values)
    denominator, merged = common_denominator(masses), defaultdict[int, int](int)
    for value, mass in zipped(item.values, masses):
        if mass and item.copies:
            merged[int(value * scale)] += int(mass * denominator)
    if not merged:
        return Variable((0,), range(1)), 0
    ordered = sorted(merged)
    weight = gcd(*(value - ordered[0] for value in ordered))
    values = tuple((value - ordered[0]) // (weight or 1) for value in ordered)
    whole = tuple(merged[value] for value in ordered)
    gapless = values[-1] == len(values) - 1
    return Variable(
        (weight,),
        range(len(values)) if gapless else values,
        None if max(whole) == 1 else whole,
        denominator,
        item.copies,
    ), ordered[0]


def _biased(
    columns: Sequence[tuple[int, ...]],
    rows: Sequence[Row],
    flipped: Sequence[bool],
    source: ProductSource,
) -> System:
    """Bits under a product source. One that is certain has the single value 0, and is prepaid."""
    chances = [1 - p if flip else p for p, flip in zipped(source.p, flipped)]
    variables, paid = [], [0] * len(rows)
    for column, p in zipped(columns, chances):
        one, whole = int(p.numerator), int(p.denominator)
        if p == 1:
            paid = [total + a for total, a in zipped(paid, column)]
        masses = (whole - one, one) if whole > 2 else None
        variables.append(Variable(column, _BIT if whole > 1 else range(1), masses, whole))
    left = [Row(None if r.low is None else r.low - a, r.high - a) for r, a in zipped(rows, paid)]
    return System(variables, tuple(left), lambda i, y: (y | (chances[i] == 1)) ^ flipped[i])

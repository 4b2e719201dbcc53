"""Ways to make a problem smaller that tend to keep what is special about it, such as a tie."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeAlias, TypeVar

from sharpknap.judge.audit.draws import numbers_in
from sharpknap.judge.audit.linear import Linear
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table

T = TypeVar("T")

Reduction: TypeAlias = Callable[[], Problem | None]
"""Builds a candidate when called. There are many, and each is as large as the problem."""


def size(problem: Problem) -> tuple[int, int]:
    """Fewer numbers are simpler, and then smaller ones."""
    numbers = numbers_in(problem)
    return len(numbers), sum(map(int, numbers))


def with_numbers(problem: Problem, numbers: Sequence[int]) -> Problem:
    """The same shape filled with other numbers, in the order of `numbers_in`."""
    left = iter(numbers)
    if isinstance(problem, Table):
        return Table(list(islice(left, len(problem.rows))), left)
    if isinstance(problem, MultiKnapsack):
        return MultiKnapsack([list(islice(left, problem.n)) for _ in problem.weights], left)
    weights, capacity = list(islice(left, problem.n)), next(left)
    return Knapsack(weights, capacity, bounds=None if problem.bounds is None else left)


def reductions(problem: Problem) -> list[Reduction]:
    """The boldest first."""
    if isinstance(problem, Table):
        return list(_table_reductions(problem))
    return [partial(_built, change) for change in _linear_changes(Linear.of(problem))]


def _built(change: Callable[[], Linear]) -> Problem | None:
    linear = change()
    return linear.problem() if min(linear.capacities) >= 0 else None


def _linear_changes(linear: Linear) -> Iterator[Callable[[], Linear]]:
    n, k = len(linear.bounds), len(linear.rows)
    for j in range(k if k > 1 else 0):
        rows, capacities = _without(linear.rows, j), _without(linear.capacities, j)
        yield partial(replace, linear, rows=rows, capacities=capacities)
    # Taking items, and not only leaving them out, keeps the sums that met the capacity.
    for length in (n >> shift for shift in range(n.bit_length())):
        for start in range(0, n - length + 1, length):
            for value in (0, 1):
                yield partial(linear.fixed, range(start, start + length), value)
    for j, row in enumerate(linear.rows):
        heaviest = max(row, default=0)
        if heaviest:
            yield partial(_levelled, linear, j)
        for shift in _halvings(max(heaviest, linear.capacities[j]).bit_length()):
            yield partial(_divided, linear, j, shift)
        for i, weight in enumerate(row):
            for cut in _cuts(weight):
                yield partial(_lightened, linear, j, i, cut, cut)
                yield partial(_lightened, linear, j, i, cut, 0)


def _levelled(linear: Linear, j: int) -> Linear:
    """Every weight of a row is 1, and the capacity is the same share of the total."""
    row = linear.rows[j]
    return _with_row(linear, j, [1] * len(row), linear.capacities[j] * len(row) // sum(row))


def _divided(linear: Linear, j: int, shift: int) -> Linear:
    return _with_row(linear, j, [a >> shift for a in linear.rows[j]], linear.capacities[j] >> shift)


def _lightened(linear: Linear, j: int, i: int, cut: int, capacity_cut: int) -> Linear:
    row = list(linear.rows[j])
    row[i] -= cut
    return _with_row(linear, j, row, linear.capacities[j] - capacity_cut)


def _with_row(linear: Linear, j: int, row: list[int], capacity: int) -> Linear:
    rows, capacities = list(linear.rows), list(linear.capacities)
    rows[j], capacities[j] = row, capacity
    return replace(linear, rows=rows, capacities=capacities)


def _table_reductions(table: Table) -> Iterator[Reduction]:
    """Each keeps the difference between the two totals."""
    for side in (0, 1):
        for index in range(len(table.columns if side else table.rows)):
            yield partial(_without_margin, table, side, index)
    for i, row in enumerate(table.rows):
        for j, column in enumerate(table.columns):
            for cut in _cuts(min(row, column)):
                yield partial(_with_smaller_cell, table, i, j, cut)


def _without_margin(table: Table, side: int, index: int) -> Table:
    margins = [list(table.rows), list(table.columns)]
    owed, others = margins[side].pop(index), margins[1 - side]
    for k, margin in enumerate(others):
        others[k], owed = max(margin - owed, 0), max(owed - margin, 0)
    return Table(*margins)


def _with_smaller_cell(table: Table, i: int, j: int, cut: int) -> Table:
    rows, columns = list(table.rows), list(table.columns)
    rows[i] -= cut
    columns[j] -= cut
    return Table(rows, columns)


def _cuts(number: int) -> list[int]:
    """Amounts to take off a number: all, all but 1, all but its leading bit, a half, and 1."""
    leading = 1 << number.bit_length() >> 1
    return sorted({number, number - 1, number - leading, number // 2, min(number, 1)} - {0, -1})[
        ::-1
    ]


def _halvings(number: int) -> list[int]:
    return [number >> shift for shift in range(number.bit_length())]


def _without(items: list[T], index: int) -> list[T]:
    return items[:index] + items[index + 1 :]

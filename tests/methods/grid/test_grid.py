"""The plain grids, with units so coarse that the rounding matters."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import raised
from sharpknap import Knapsack, MultiKnapsack, mpq, mpz
from sharpknap.methods.grid import checks
from sharpknap.methods.grid import plain_bounds as grid
from sharpknap.methods.grid.table_bounds import table_bounds
from sharpknap.model.meter import Meter
from sharpknap.model.normal import normal_knapsack, normal_multi
from sharpknap.model.table_shape import TableShape
from tests.support.brute_force import truth
from tests.support.evidence import must_see
from tests.support.strategies import KINDS, lists_of, plain_knapsacks, tables

units = st.integers(1, 9)
KNAPSACKS = (
    KINDS["bits"] | KINDS["bounds"] | KINDS["cardinality"] | KINDS["source"] | KINDS["product"]
)


@must_see(below=5, above=5)
@given(problem=KNAPSACKS, unit=units)
def test_a_knapsack_is_enclosed_and_exact_at_the_unit_1(seen, problem, unit):
    normal, expected = normal_knapsack(problem), truth(problem)
    lower, upper = grid.knapsack_bounds(problem, normal, unit, Meter())
    assert lower <= expected <= upper
    assert grid.knapsack_bounds(problem, normal, 1, Meter()) == (expected, expected)
    seen.update(below=lower < expected, above=upper > expected)


@pytest.mark.parametrize("variant", ["bits", "bounds", "cardinality", "source"])
@given(data=st.data(), unit=units)
def test_the_bounds_count_the_rounded_problems(variant, data, unit):
    problem = data.draw(plain_knapsacks(variant, (1, 5)))

    def rounded_count(rounding):
        if problem.bounds:
            points = product(*(range(u + 1) for u in problem.bounds))
            cells = (
                sum(
                    rounding(Fraction(a * v, unit)) for a, v in zip(problem.weights, x, strict=True)
                )
                for x in points
            )
            return sum(total * unit <= problem.capacity for total in cells)
        weights = [unit * rounding(Fraction(a, unit)) for a in problem.weights]
        return truth(
            Knapsack(
                weights, problem.capacity, cardinality=problem.cardinality, source=problem.source
            )
        )

    found = grid.knapsack_bounds(problem, normal_knapsack(problem), unit, Meter())
    assert found == (rounded_count(ceil), rounded_count(floor))


def test_an_equality_is_a_difference():
    """Of the sums 0, 3, 4 and 7, those up to 4 number 3 to 3, and those up to 3 number 1 to 2."""
    problem = Knapsack([3, 4], 4, relation="=")
    assert grid.knapsack_bounds(problem, normal_knapsack(problem), 2, Meter()) == (1, 2)
    problem = Knapsack([3, 4], 4, relation="=", cardinality=1)
    assert grid.knapsack_bounds(problem, normal_knapsack(problem), 1, Meter()) == (1, 1)


@must_see(below=5, above=5)
@given(problem=KINDS["mixed"] | KINDS["weighted multi"], data=st.data())
def test_several_constraints_are_enclosed(seen, problem, data):
    normal, expected, k = normal_multi(problem), truth(problem), len(problem.weights)
    lower, upper = grid.multi_bounds(normal, problem.source, data.draw(lists_of(units, k)), Meter())
    assert lower <= expected <= upper
    assert grid.multi_bounds(normal, problem.source, [1] * k, Meter()) == (expected, expected)
    seen.update(below=lower < expected, above=upper > expected)


def test_each_row_has_its_own_unit():
    normal = normal_multi(MultiKnapsack([[5, 7], [30, 41]], [8, 59]))
    assert grid.rounded_multi(normal, [2, 10], up=True).weights == ((3, 4), (3, 5))
    assert grid.rounded_multi(normal, [2, 10], up=False).capacities == (4, 5)


@given(st.integers(0, 12), st.integers(0, 20), units, st.integers(0, 9), st.booleans())
def test_cell_counts(weight, bound, unit, cells, up):
    counts = Counter((ceil if up else floor)(Fraction(weight * x, unit)) for x in range(bound + 1))
    last = max(cell for cell in counts if cell <= cells)
    found = grid.cell_counts(weight, bound, unit, cells, up=up)
    assert found == [counts[cell] for cell in range(last + 1)]
    assert {type(count) for count in found} == {mpz}


@must_see(strictly=3)
@given(table=tables([(2, 3), (3, 3), (2, 4), (3, 4), (2, 2)]), unit=st.integers(1, 3))
def test_tables_are_enclosed(seen, table, unit):
    shape = TableShape.of(table)
    if len(shape.rows) >= 2:
        lower, upper = table_bounds(shape.rows, shape.columns, unit, Meter())
        assert lower <= truth(table) <= upper
        assert unit > 1 or lower == upper
        seen["strictly"] += lower < truth(table) < upper


@pytest.mark.parametrize(
    ("rows", "columns", "unit"),
    [
        ((20, 25), (9, 11, 12, 13), 3),
        ((7, 9, 10), (5, 7, 14), 2),
        ((3, 4, 5, 6), (2, 4, 12), 2),
        ((2, 2, 20), (6, 7, 11), 1),
    ],
)
def test_the_table_bounds_count_the_cells_that_are_sure_and_possible(rows, columns, unit):
    """Cells are sure if a table fits whatever its entries are within them."""
    *free, last = rows
    slack, sure, possible = (len(columns) - 1) * (unit - 1), 0, 0
    entries = [
        [x for x in product(range(c + 1), repeat=len(free)) if sum(x) <= c] for c in columns[:-1]
    ]
    for table in product(*entries):
        least = [unit * sum(column[i] // unit for column in table) for i in range(len(free))]
        last_row_most = sum(columns[:-1]) - sum(least)
        rooms = [r - s for r, s in zip(free, least, strict=True)]
        sure += min(rooms) >= slack and last_row_most <= last
        possible += min(rooms) >= 0 and last_row_most - slack * len(free) <= last
    reports = []
    assert table_bounds(rows, columns, unit, Meter(progress=lambda *r: reports.append(r))) == (
        sure,
        possible,
    )
    assert reports == [
        ("multiplying columns", j, len(columns) - 2) for j in range(len(columns) - 2)
    ]


def test_the_checks_fail():
    checks.check_sandwich([10, 14], 5, [2, 2], [2, 3])
    claim = "down <= weight <= up fails at item = 1, weight = 14, unit = 5,"
    assert (
        raised("grid-rounding", checks.check_sandwich, [10, 14], 5, [2, 3], [2, 3])
        == f"{claim} down = 3, up = 3"
    )
    assert (
        raised("grid-rounding", checks.check_sandwich, [10, 14], 5, [2, 2], [2, 2])
        == f"{claim} down = 2, up = 2"
    )
    checks.check_enclosure(mpq(2), mpq(2), mpq(2))
    for value in (1, 4):
        assert raised("grid-enclosure", checks.check_enclosure, mpq(2), mpq(3), mpq(value)) == (
            f"lower <= truth <= upper fails at lower = 2, truth = {value}, upper = 3"
        )

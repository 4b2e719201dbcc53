"""The rejection samplers have exactly the wanted distribution, whatever their tilts."""

from itertools import product
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from sharpknap import Knapsack, mpq
from sharpknap.methods.grid.rejection import TiltedProposal, attempt_table
from sharpknap.methods.grid.stating import system_of
from sharpknap.model.table_shape import TableShape
from tests.support import strategies
from tests.support.branches import distribution, wanted_distribution
from tests.support.brute_force import is_solution

PROBLEMS = st.one_of(
    *(
        strategies.knapsacks(variant, sizes=(0, 4))
        for variant in ("bits", "cardinality", "product")
    ),
    strategies.knapsacks("bounds", sizes=(1, 2)),
    strategies.multis(weighted=True, sizes=(1, 4)),
).filter(system_of)


@given(PROBLEMS, st.data())
def test_a_tilted_proposal(problem, data):
    system, normal = system_of(problem)
    rows = range(len(system.capacities))
    tilts = [mpq(data.draw(st.integers(-3 * (row < system.equalities), 3)), 7) for row in rows]
    proposal = TiltedProposal(system, tilts)

    def attempt(random):
        values = proposal.attempt(random)
        return None if values is None else normal.restore(values)

    # Redrawing a value above its bound changes no proportion, so those paths are left out.
    choices = 1 + sum(variable.bound.bit_length() for variable in system.variables)
    assert distribution(attempt, choices) == wanted_distribution(problem)
    for y in product(*(range(variable.bound + 1) for variable in system.variables)):
        assert system.is_met(y) == is_solution(problem, normal.restore(y))


def test_a_good_tilt_finds_a_rare_solution_often():
    """About 2^-107 of the points are solutions."""
    system = system_of(Knapsack([1] * 200, 20))[0]
    proposal, random = TiltedProposal(system, [mpq(11, 5)]), Random(1)
    assert sum(proposal.attempt(random) is not None for _ in range(200)) >= 10


def test_a_value_above_its_bound_is_drawn_again():
    """The second half follows every path with up to two tosses of the four digits."""
    system = system_of(Knapsack([0], 0, bounds=[4]))[0]
    proposal, random = TiltedProposal(system, [mpq(0)]), Random(1)
    assert {proposal.attempt(random)[0] for _ in range(60)} == {0, 1, 2, 3, 4}
    problem = Knapsack([1, 2], 5, bounds=[2, 2])
    proposal = TiltedProposal(system_of(problem)[0], [mpq(1, 3)])
    assert distribution(proposal.attempt, 9) == wanted_distribution(problem)


@given(strategies.tables([(2, 3), (3, 2), (2, 2), (1, 2), (0, 0), (3, 3)]), st.booleans())
def test_tables(table, few_rows):
    shape = TableShape.of(table, few_rows=few_rows)

    def attempt(random):
        columns = attempt_table(shape.rows, shape.columns, random)
        return None if columns is None else shape.restore(columns)

    assert distribution(attempt) == wanted_distribution(table)


def test_the_digits_of_an_integer_are_tilted_by_their_worth():
    problem = Knapsack([2], 12, bounds=[6])
    proposal = TiltedProposal(system_of(problem)[0], [mpq(1, 2)])
    assert distribution(proposal.attempt, 4) == wanted_distribution(problem)
    deep, random = system_of(Knapsack([1] * 30, 3000, bounds=[3000] * 30))[0], Random(1)
    assert any(map(TiltedProposal(deep, [mpq(1, 100)]).attempt, [random] * 200))

"""Sums, unbounded items, and the one form of independent items."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharpknap import InputError, Item, Knapsack, Sum, count
from sharpknap.methods.forms import Forms
from tests.support import brute_force
from tests.support.strategies import KINDS, RELATIONS


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Item([]), "values: an item needs at least one value"),
        (lambda: Item([1, 2], ["1/2"]), "masses: has length 1, expected 2"),
        (lambda: Item([1], [-1]), r"masses\[0\]: must not be negative"),
        (lambda: Item([1], copies=-1), "copies: must not be negative"),
        (lambda: Sum([[1], ["x"]], at_most=1), r"items\[1\]: values\[0\]: expected a number"),
        (lambda: Sum([1, 2], at_most=1), r"items\[0\]: values: expected a list"),
        (lambda: Sum([], exactly=1, below=2), "below: cannot be combined with exactly"),
        (lambda: Sum([], at_least=1, above=2), "above: cannot be combined with at_least"),
        (lambda: count(Sum([[1]])), "a sum needs a condition"),
        (lambda: Knapsack([1, -1], 5, bounds="unbounded"), r"bounds\[1\]: .* count is infinite"),
        (lambda: Knapsack([1], 5, bounds="unbounded", relation=">"), "count is infinite"),
        (lambda: Knapsack([0], 0, bounds="unbounded"), "count is infinite"),
        (lambda: Knapsack([2, -2], 1, bounds="unbounded", relation="="), "unless there is no sol"),
        (lambda: Knapsack([1], 5, bounds="many"), "bounds: expected a number"),
    ],
)
def test_a_malformed_problem_names_the_place_and_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_the_quantity():
    coin = Item([0, 1], ["1/2", "1/2"])
    assert Sum([[0, 1]]).quantity == "count"
    assert Sum([coin, [5]]).quantity == "probability"
    assert Sum([coin, [5, 6]]).quantity == Sum([Item([0, 1], [1, 1])]).quantity == "weight"


@given(
    st.lists(st.tuples(st.integers(-3, 3), st.sampled_from([2, "unbounded"])), max_size=2),
    st.integers(-6, 6),
    st.sampled_from(RELATIONS),
)
def test_an_unbounded_item_loses_no_solution(items, capacity, relation):
    def up_to(limit):
        bounds = [limit if u == "unbounded" else u for _, u in items]
        return brute_force.truth(Knapsack(weights, capacity, bounds=bounds, relation=relation))

    weights = [a for a, _ in items]
    try:
        problem = Knapsack(weights, capacity, bounds=[u for _, u in items], relation=relation)
    except InputError:
        assert up_to(14) < up_to(20) or (relation == "=" and up_to(20) == 0)
    else:
        assert brute_force.truth(problem) == up_to(14) == up_to(20)


def test_an_unbounded_item_follows_the_capacity():
    coins = Knapsack([1, 5, 10, 25, 50, 100], 5, bounds="unbounded", relation="=")
    assert count(replace(coins, capacity=100), eps=0).upper == 293
    assert Knapsack([1, 2], 9, bounds=3).bounds == (3, 3)


@pytest.mark.parametrize(
    "kind", ["bits", "bounds", "cardinality", "product", "sum", "weighted multi"]
)
@given(data=st.data())
def test_the_system_has_the_same_solutions(kind, data):
    problem = data.draw(KINDS[kind])
    system, total = Forms(problem).system, 0
    copies = [(i, v) for i, v in enumerate(system.variables) for _ in range(v.copies)]
    for picks in product(*(range(v.size) for _, v in copies)):
        picked = [(i, v, v.values[k], v.mass(k)) for (i, v), k in zip(copies, picks, strict=True)]
        sums = [sum(v.weights[j] * y for _, v, y, _ in picked) for j in range(len(system.rows))]
        if all(
            (row.low is None or row.low <= s) and s <= row.high
            for row, s in zip(system.rows, sums, strict=True)
        ):
            total += prod(Fraction(str(mass)) for *_, mass in picked)
            stated = [
                system.stated(i, y)
                for i, _, y, _ in picked
                if kind != "sum" or problem.items[i].copies
            ]
            assert brute_force.is_solution(problem, stated)
    assert total == brute_force.truth(problem)

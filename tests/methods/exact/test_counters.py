"""Every exact counter against brute force, and against counts known in closed form."""

from fractions import Fraction
from math import comb, factorial
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharpknap import (
    Knapsack,
    LayeredSource,
    MultiKnapsack,
    ProductSource,
    SymmetricSource,
    mpq,
    mpz,
)
from sharpknap.methods.exact import counters, packed, walks
from sharpknap.methods.exact.dense import count_dense
from sharpknap.methods.exact.dominance import count_by_dominance
from sharpknap.methods.exact.halves import count_by_sorted_halves
from sharpknap.methods.exact.halving import count_by_halving, count_unbounded
from sharpknap.methods.exact.items import (
    Factor,
    Item,
    denominator_of,
    factor_of,
    grouped,
    items_of,
    values_of,
)
from sharpknap.methods.exact.sampling import walk_sampler
from sharpknap.methods.exact.sparse import count_halves, count_sparse
from sharpknap.methods.exact.table_dp import count_tables_by_dp
from sharpknap.methods.exact.table_fractions import count_tables_by_fractions
from sharpknap.model.meter import Meter
from sharpknap.model.normal import normal_knapsack, normal_multi
from tests.support import strategies
from tests.support.branches import distribution, wanted_distribution
from tests.support.brute_force import truth
from tests.support.strategies import KINDS

WALKED = ["bits", "bounds", "cardinality", "source", "product", "mixed", "weighted multi"]


def walk_of(problem):
    """Unlike the counters' own route, this leaves heavy items and odd capacities in."""
    if isinstance(problem, MultiKnapsack):
        normal = normal_multi(problem)
        return normal, walks.multi_walk(normal, problem.source)
    normal, source = normal_knapsack(problem), problem.source
    if problem.cardinality is not None:
        return normal, walks.cardinality_walk(normal, problem.cardinality)
    if source is None or isinstance(source, ProductSource):
        factors = [values_of(item, max(normal.capacity, 0)) for item in items_of(normal, source)]
        return normal, walks.factor_walk(factors, normal, denominator_of(source))
    return normal, walks.source_walk(normal, source)


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_every_counter_that_applies(kind, data):
    problem = data.draw(KINDS[kind])
    expected = truth(problem)
    for counter in counters(problem):
        found = counter.execute(Meter())
        assert (counter.name, found) == (counter.name, expected)
        assert type(found) in (mpz, mpq)


@pytest.mark.parametrize("kind", WALKED)
@given(data=st.data())
def test_walks_from_either_end(kind, data):
    problem = data.draw(KINDS[kind])
    walk, expected = walk_of(problem)[1], truth(problem)
    assert count_sparse(walk, Meter()) == expected
    assert count_halves(walk, data.draw(st.integers(0, problem.n)), Meter()) == expected
    if kind != "bounds":
        assert count_dense(walk, Meter()) == expected


@pytest.mark.parametrize("kind", WALKED)
@given(data=st.data())
def test_sampling_from_a_walk_is_exact(kind, data):
    problem = data.draw(KINDS[kind].filter(lambda problem: problem.n <= 5))
    normal, walk = walk_of(problem)
    draw, expected = walk_sampler(walk, Meter()), wanted_distribution(problem)
    assert (draw is None) == (not expected)
    if expected:
        assert distribution(lambda random: normal.restore(draw(random))) == expected


@given(KINDS["bits"] | KINDS["bounds"], st.data())
def test_halves_and_halving(problem, data):
    normal, expected = normal_knapsack(problem), truth(problem)
    assert count_by_halving(normal, Meter()) == expected
    if normal.capacity >= 0:
        assert count_by_sorted_halves(normal, data.draw(st.integers(0, problem.n))) == expected


def test_halving_reaches_any_capacity():
    assert count_unbounded([1, 1, 1], 10**30) == comb(10**30 + 2, 2)
    assert count_unbounded([1] * 9, 1000) == comb(1008, 8)
    assert count_unbounded([1, 2], 10**9) == 10**9 // 2 + 1
    assert [count_unbounded([3, 5], target) for target in range(9)] == [1, 0, 0, 1, 0, 1, 1, 0, 1]
    assert count_unbounded([], 4) == 0


@given(strategies.multis(sizes=(4, 8)), st.integers(1, 4))
def test_dominance_in_small_blocks(problem, block):
    assert count_by_dominance(normal_multi(problem), Meter(), block) == truth(problem)


polynomials = st.lists(st.sampled_from([1, 0, 3, 2**40 - 1, 255]), min_size=1, max_size=6)


@given(st.lists(polynomials, max_size=9), st.integers(0, 30), st.booleans())
def test_product_trees_of_any_shape(factors, capacity, equality):
    expected = [1]
    for factor in factors:
        degrees = range(len(expected) + len(factor) - 1)
        expected = [
            sum(c * factor[d - i] for i, c in enumerate(expected) if 0 <= d - i < len(factor))
            for d in degrees
        ]
    wanted = sum(expected[capacity * equality : capacity + 1])
    given_as_mpz = [list(map(mpz, factor)) for factor in factors]
    assert packed.mass_of_product(given_as_mpz, capacity, equality, Meter()) == wanted
    for leaf_terms in (2, 7, 64):
        with patch.object(packed, "LEAF_TERMS", leaf_terms):
            as_factors = [Factor(1, factor[: capacity + 1]) for factor in factors]
            assert packed.count_packed(as_factors, capacity, equality, Meter()) == wanted


@given(st.integers(0, 2**20), st.integers(0, 22))
def test_truncation(value, bits):
    assert packed.truncated(mpz(value), bits) == value % 2**bits


def test_equal_bits_are_grouped_heaviest_first():
    items = [Item(2, 1), Item(5, 3), Item(2, 1), Item(5, 3), Item(7, 1, 1, 2)]
    assert grouped(items) == [(items[4], 1), (items[1], 1), (items[1], 1), (items[0], 2)]
    assert factor_of(Item(2, 1, 2, 3), 3, 5) == (2, [8, 36, 54])
    assert factor_of(Item(0, 1, 2, 3), 2, 0) == (0, [25])
    assert factor_of(Item(3, 9), 1, 7) == (3, [1, 1, 1])


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (Knapsack([7] * 300, 7 * 100 + 6), sum(comb(300, k) for k in range(101))),
        (Knapsack([2**k for k in range(14)], 12345), 12346),
        (Knapsack([1] * 4, 90, bounds=[90] * 4, relation="="), comb(93, 3)),
        (Knapsack([0] * 70, 0, cardinality=35), comb(70, 35)),
        (Knapsack([0] * 70, 0, source=SymmetricSource([0] * 35 + [1] + [0] * 35)), 1),
        (Knapsack([0] * 9, 0, source=LayeredSource([[("1/255", 0, 0)]] * 9)), 1),
        (
            Knapsack(
                [1, 1], 1, source=LayeredSource([[("1/2", 0, 1)], [(0, 0, 0), ("1/3", 0, 0)]])
            ),
            Fraction(5, 6),
        ),
        (MultiKnapsack([[0] * 8] * 2, [0, 0]), 256),
        (
            Knapsack([1] * 50, 1, source=ProductSource(["1/3"] * 50)),
            Fraction(2**50 + 50 * 2**49, 3**50),
        ),
    ],
)
def test_counts_in_closed_form(problem, expected):
    affordable = [counter for counter in counters(problem) if counter.cost.steps < 200_000]
    assert len(affordable) >= 2
    assert {counter.execute(Meter()) for counter in affordable} == {expected}


@pytest.mark.parametrize("counter", [count_tables_by_dp, count_tables_by_fractions])
@given(table=KINDS["table"])
def test_tables_with_zero_margins_and_in_either_direction(counter, table):
    assert counter(table.rows, table.columns, Meter()) == truth(table)


@pytest.mark.parametrize("counter", [count_tables_by_dp, count_tables_by_fractions])
def test_tables_in_closed_form(counter):
    assert counter([1] * 5, [1] * 5, Meter()) == factorial(5)
    assert counter([2] * 5, [2] * 5, Meter()) == 6210  # OEIS A000681
    assert counter([9] * 3, [9] * 3, Meter()) == comb(11, 2) + 3 * comb(12, 4)  # MacMahon


def test_partial_fractions_reach_any_margins():
    r = 10**20
    assert count_tables_by_fractions([r] * 3, [r] * 3, Meter()) == comb(r + 2, 2) + 3 * comb(
        r + 3, 4
    )


@pytest.mark.parametrize("shape", [(3, 6), (4, 5), (5, 4)])
def test_the_two_table_counters_agree(shape):
    random = Random(1)
    entries = [[random.randrange(4) for _ in range(shape[1])] for _ in range(shape[0])]
    margins = list(map(sum, entries)), list(map(sum, zip(*entries, strict=True)))
    assert count_tables_by_dp(*margins, Meter()) == count_tables_by_fractions(*margins, Meter())


@pytest.mark.parametrize("bits", [2, 30])
def test_dominance_with_more_sums_than_a_sample(bits):
    random = Random(bits)
    rows = [[random.getrandbits(bits) for _ in range(15)] for _ in range(3)]
    normal = normal_multi(MultiKnapsack(rows, [sum(row) // 2 for row in rows]))
    assert count_by_dominance(normal, Meter(), 8) == count_by_dominance(normal, Meter()) > 0


def test_no_items_do_not_reach_a_positive_sum():
    assert walk_sampler(walk_of(Knapsack([], 1, relation="="))[1], Meter()) is None

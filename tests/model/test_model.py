"""Numbers, problems, answers and the meter."""

import pickle
from fractions import Fraction
from itertools import product
from random import Random

import gmpy2
import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharpknap import (
    Answer,
    Halfspaces,
    InputError,
    Knapsack,
    LayeredSource,
    LemmaViolation,
    LimitError,
    MarkovSource,
    MultiKnapsack,
    ProductSource,
    SymmetricSource,
    Table,
    mpq,
    mpz,
)
from sharpknap.methods.request import memory_size
from sharpknap.model import chance, numbers
from sharpknap.model.answers import enclosure
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.normal import normal_knapsack
from sharpknap.model.notation import scientific
from tests.support.brute_force import dot, solutions
from tests.support.strategies import KINDS


@given(
    st.from_regex(
        r"[+-]?([0-9]{1,9}/[1-9][0-9]{0,5}|[0-9]{1,9}(\.[0-9]{0,9})?([eE][+-]?[0-9]{1,2})?)",
        fullmatch=True,
    )
)
def test_text_is_read_as_pythons_fractions_read_it(written):
    assert numbers.rational(written) == Fraction(written)


@pytest.mark.parametrize(
    "value",
    [
        "1 0",
        "1_0",
        "1/0",
        "",
        ".",
        "e5",
        "1e",
        "0x10",
        "1/2/3",
        "1.5/2",
        "٣",
        "NaN",
        "--1",
        float("inf"),
        True,
        numpy.True_,
        None,
        [1],
        numpy.array([1, 2]),
        1j,
    ],
    ids=repr,
)
def test_what_is_no_number_is_refused_with_its_place(value):
    with pytest.raises(InputError, match=r"^here: "):
        numbers.rational(value, "here")


@pytest.mark.parametrize(
    "written", ["1e999999999999", "1e-100001", "9" * 100_001, "1/" + "9" * 100_001], ids=len
)
def test_absurd_numbers_are_past_a_limit(written):
    with pytest.raises(LimitError, match="100,000 digits"):
        numbers.rational(written)


@given(st.fractions(min_value=0).filter(bool), st.integers(-400, 400))
def test_a_shortened_number_is_rounded_as_asked(value, exponent):
    value *= Fraction(10) ** exponent
    down, up = (Fraction(scientific(mpq(value), 3, round_up=up)) for up in (False, True))
    assert down <= value <= up <= down * Fraction(101, 100)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Knapsack([1, "x"], 1), r"weights\[1\]: expected a number"),
        (lambda: Knapsack("12", 1), "weights: expected a list"),
        (lambda: Knapsack({1, 2}, 1), "weights: expected a list"),
        (lambda: Knapsack([1], 1, relation="!="), "relation: expected"),
        (lambda: Knapsack([1], 1, bounds=[1, 2]), "bounds: has length 2, expected 1"),
        (lambda: Knapsack([1], 1, bounds=[1.5]), r"bounds\[0\]: expected a whole number"),
        (lambda: Knapsack([1], 1, cardinality=-1), "cardinality: must not be negative"),
        (lambda: Knapsack([1], 1, bounds=[1], cardinality=1), "cannot be combined with bounds"),
        (lambda: Knapsack([1], 1, source=SymmetricSource([1])), "has length 1, expected 2"),
        (lambda: Knapsack([1], 1, source={"type": "product"}), "source: expected a ProductSource"),
        (lambda: Knapsack([1], 1, name=3), "name: expected text"),
        (lambda: SymmetricSource(["1/2", "1/3"]), "sum to 5/6, not 1"),
        (lambda: ProductSource([2]), r"source.p\[0\]: a probability lies in"),
        (lambda: LayeredSource([[(1, 0, 1)], [(1, 0, 0)]]), r"\[0\]\[0\].one: leads to state 1"),
        (lambda: LayeredSource([[]]), "at least one state"),
        (lambda: MultiKnapsack([[1, 2], [1]], [1, 1]), r"weights\[1\]: has length 1, expected 2"),
        (lambda: MultiKnapsack([[1]], [1, 1]), "capacities: has length 2"),
        (lambda: MultiKnapsack([[1]], [1], source=MarkovSource(0, 0, 0)), "only a product source"),
        (lambda: Table([-1], [1]), r"rows\[0\]: must not be negative"),
        (lambda: Halfspaces([[1]], [0], "011"), r"table: expected a string of 2\^1"),
    ],
)
def test_a_malformed_problem_names_the_place_and_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


@given(KINDS["bits"] | KINDS["bounds"])
def test_the_normal_form_has_the_same_solutions(problem):
    normal = normal_knapsack(problem)
    sums = {y: dot(normal.weights, y) for y in product(*(range(u + 1) for u in normal.bounds))}
    found = [
        y
        for y, s in sums.items()
        if s == normal.capacity or (s < normal.capacity and not normal.equality)
    ]
    assert sorted(tuple(normal.restore(y)) for y in found) == solutions(problem)
    assert all(type(a) is int and a >= 0 for a in normal.weights)


def test_an_answer_admits_no_float_and_no_crossed_bounds():
    with pytest.raises(TypeError):
        Answer("probability", mpz(1) / mpz(2), mpq(1, 2), "exact")
    with pytest.raises(TypeError):
        enclosure(Table([], []), gmpy2.mpfr(1), 1, "exact")
    with pytest.raises(LemmaViolation):
        Answer("count", mpz(2), mpz(1), "exact")


def test_the_bounds_of_a_count_move_inwards_and_print_in_full():
    answer = enclosure(Table([], []), mpq(3, 2), 10**5000 + mpq(1, 2), "grid").to_json()
    assert (answer["lower"], answer["upper"]) == ("2", "1" + "0" * 5000)


def test_errors_survive_a_trip_between_processes():
    best = enclosure(Table([], []), 1, 2, "grid")
    error = pickle.loads(pickle.dumps(LimitError("why", place="line 2", best=best).within("file")))
    assert (str(error), error.best) == (
        "file: line 2: why. The best interval proved is [1, 2]",
        best,
    )


def test_a_share_of_a_meter_charges_the_whole():
    meter = Meter(100, 10)
    share = meter.share(30)
    share.spend(Cost(30, 10), "it")
    assert (
        meter.remaining,
        share.fits(Cost(1)),
        meter.fits(Cost(70)),
        meter.fits(Cost(0, 11)),
    ) == (70, False, True, False)


def test_memory_sizes():
    assert [memory_size(size) for size in ("500M", "2gb", "1.5 GiB", 2**21)] == [
        500 << 20,
        2 << 30,
        3 << 29,
        2**21,
    ]


class Bits(Random):
    def __init__(self, *values):
        self.values = list(values)

    def getrandbits(self, bits):
        assert self.values[0] < 2**bits
        return self.values.pop(0)


def test_random_choices_are_exact():
    assert [chance.below(5, Bits(first, 2)) for first in range(8)] == [0, 1, 2, 3, 4, 2, 2, 2]
    assert [chance.coin(mpq(3, 4), Bits(r)) for r in range(4)] == [True, True, True, False]
    thirds = chance.Coins([mpq(1, 3), mpq(1)])  # 10 bits are drawn for the first, as 341 / 1023
    assert [thirds.toss(Bits(r, 511)) for r in (0, 340, 341, 1022)] == [
        [r < 341, True] for r in (0, 340, 341, 1022)
    ]
    assert [thirds.toss(Bits(1023, r, 0))[0] for r in (340, 341)] == [True, False]
    assert [chance.weighted_index([0, 1, 0, 3], Bits(r)) for r in range(4)] == [1, 3, 3, 3]

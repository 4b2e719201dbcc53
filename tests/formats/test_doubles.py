"""Numbers printed from doubles are read exactly, with a question where that can matter."""

import json
from fractions import Fraction
from random import Random

import pytest

from sharpknap.formats.differences import can_differ
from sharpknap.formats.writing import dumps
from sharpknap.model.problems import Knapsack
from tests.formats.samples import entries_of, one, refusal
from tests.formats.test_sheets import workbook
from tests.support.brute_force import solutions
from tests.support.command_line import run

TENTHS = Knapsack(["0.1", "0.7"], "0.8")


def as_json(weights, capacity):
    return json.dumps({"kind": "knapsack", "weights": weights, "capacity": capacity})


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (as_json([0.1, 0.7], 0.1 + 0.7), {}),
        (as_json([0.1, 0.7], sum([0.008] * 100) - 2e-15), {}),
        (f"{0.1:.18e}\n{0.7 + 1e-16:.18e}\n", {"capacity": "0.8"}),
        ("n;weight\nA;0,10000000000000001\nB;0,7\n", {"capacity": "0.8"}),
        ("weight\n0.1\n0.7\n", {"capacity": str(0.1 + 0.7)}),
        (f"2 0.8\n1 {0.1:.17g}\n1 0.7\n", {}),
    ],
)
def test_a_print_that_matters_is_asked_about(content, options):
    assert "--doubles rounded" in refusal(content, **options)
    assert one(content, doubles="rounded", **options) == TENTHS
    exact = one(content, doubles="exact", **options)
    assert len(solutions(exact)) == 3
    assert one(dumps(exact)) == exact


def test_a_print_that_cannot_matter_is_read_exactly_and_noted(tmp_path):
    [entry] = entries_of(tmp_path, as_json([0.1 + 0.2, 0.25], 0.5))
    assert entry.content == Knapsack(["0.30000000000000004", "0.25"], "0.5")
    assert "the same either way" in entry.notes[0]
    [entry] = entries_of(tmp_path, as_json([0.1 + 0.2, 0.25], 0.5), needs_limit=False)
    assert "--doubles" in str(entry.content)  # at 0.3, the readings differ


@pytest.mark.parametrize("capacity", ['"0.7999999999999999"', "0.799999999999999999999999"])
def test_a_string_or_what_no_double_prints_is_meant_exactly(capacity):
    problem = one(as_json([0.1, 0.7], "?").replace('"?"', capacity))
    assert problem.capacity == Fraction(capacity.strip('"'))


@pytest.mark.parametrize("spelling", ["{!r}", "{:.17g}", "{:.18e}"])
def test_random_doubles_raise_no_question(spelling):
    random = Random(1)
    for n in (*[3, 30] * 30, 5000):
        cells = [spelling.format(random.uniform(0, 100)) for _ in range(n)]
        assert one("\n".join(cells), capacity=25 * n).weights == tuple(map(Fraction, cells))


def test_only_the_problem_in_doubt_gets_the_question(tmp_path):
    clean, doubtful = entries_of(tmp_path, f"{as_json([1], 1)}\n{as_json([0.1, 0.7], 0.1 + 0.7)}")
    assert clean.content == Knapsack([1], 1)
    assert "--doubles" in str(doubtful.content)


def test_typed_weights_and_workbooks_take_the_option_too():
    arguments = ("convert", "--weights", "0.1,0.7", "--capacity", 0.1 + 0.7)
    assert "--doubles" in run(*arguments).stderr
    assert one(run(*arguments, "--doubles", "rounded").stdout) == TENTHS
    book = workbook(Items=[["weight"], [0.1 + 0.7]])
    assert "--doubles" in refusal(book, capacity=1)
    assert one(book, capacity=1, doubles="rounded").weights == (Fraction(4, 5),)


def test_readings_differ_just_when_their_solutions_do():
    random, seen = Random(1), set()
    for _ in range(400):
        short = [Fraction(random.randint(-4, 9), 10) for _ in range(random.randint(1, 4))]
        long = [a + Fraction(random.randint(-1, 1), 10**17) for a in short]
        variant = {
            "relation": random.choice(["<=", ">=", "=", "<", ">"]),
            "bounds": random.choice([None, 2]),
        }
        exact, rounded = (Knapsack(rest, first, **variant) for first, *rest in (long, short))
        differ = solutions(exact) != solutions(rounded)
        assert can_differ(exact, rounded) == differ, exact
        seen.add(differ)
    assert seen == {False, True}

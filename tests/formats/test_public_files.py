"""Public benchmark files are read as the problems that their reference counts belong to."""

from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest

from sharpknap.formats.options import ReadOptions
from sharpknap.formats.reading import load, loads, read_entries
from sharpknap.model.errors import InputError
from sharpknap.model.problems import Knapsack, Table
from tests.support.brute_force import truth
from tests.support.public_data import DATA, needs_public_data, reference_counts

pytestmark = needs_public_data

COUNTS = {(file, instance): count for file, instance, count in reference_counts()}
FORMAT_OF = {"pisinger_plain": "pisinger", "table_csv": "table", "voting": "votes"}
OPTIONS = {
    "table_csv/HairEyeColor.csv": {"factors": ("Hair", "Eye")},
    "voting/states_votes.csv": {"quota": 270},
    "voting/eec1957.csv": {"quota": 12},
}
HAIR_AND_EYES = ([108, 286, 71, 127], [220, 215, 93, 64])
FILES = sorted({file for file, _ in COUNTS})


def problem_of(file, instance=1):
    return load(DATA / file, instance=instance, **OPTIONS.get(file, {}))[0]


def by_sums(problem):
    """The count of a knapsack with non-negative weights, or of several constraints."""
    if isinstance(problem, Knapsack):
        rows, limits, relation = [problem.weights], (problem.capacity,), problem.relation
    else:
        rows, limits, relation = problem.weights, problem.capacities, "<="
    bounds = getattr(problem, "bounds", None) or [1] * problem.n
    ways = Counter({(0,) * len(rows): 1})
    for column, bound in zip(zip(*rows, strict=True), bounds, strict=True):
        before, ways = ways, Counter()
        for sums, count in before.items():
            for x in range(bound + 1):
                after = tuple(s + a * x for s, a in zip(sums, column, strict=True))
                if relation == ">=" or all(map(lambda s, b: s <= b, after, limits)):
                    ways[after] += count
    meets = {"<=": lambda s: True, ">=": lambda s: s >= limits, "=": lambda s: s == limits}
    return sum(count for sums, count in ways.items() if meets[relation](sums))


@pytest.mark.parametrize("file", FILES)
def test_every_file_is_read_whole_in_its_own_format(file):
    folder = file.partition("/")[0]
    entries = read_entries(DATA / file, ReadOptions(**OPTIONS.get(file, {})))
    assert {entry.format for entry in entries} == {FORMAT_OF.get(folder, folder)}
    assert not any(isinstance(entry.content, Exception) for entry in entries)
    assert len(entries) >= max(instance for name, instance in COUNTS if name == file)


@pytest.mark.parametrize(
    ("file", "instance"),
    [
        *(key for key in COUNTS if key[0].startswith(("lp", "mps", "pisinger_csv", "voting"))),
        *(key for key in COUNTS if key[0].startswith("pisinger_plain/f")),
        ("pisinger_plain/knapPI_1_100_1000_1", 1),
        ("kplib/00Uncorrelated_n00050_R01000_s000.kp", 1),
        ("latte/knapsack1.equ", 1),
        ("orlib/mknap1.txt", 1),
        ("orlib/mknap1.txt", 2),
        ("orlib/mknap2.txt", 5),
    ],
)
def test_the_problem_has_the_reference_count(file, instance):
    assert by_sums(problem_of(file, instance)) == COUNTS[file, instance]


@pytest.mark.parametrize("file", [f for f in FILES if f.startswith("opb")] + ["latte/4x4Table11"])
def test_a_small_system_has_the_reference_count(file):
    expected = Fraction(1, 8) if file == "opb/pbcount_example3.opb" else COUNTS[file, 1]
    assert truth(problem_of(file)) == expected


def test_two_files_of_one_problem_agree():
    assert problem_of("table_csv/HairEyeColor.csv") == Table(*HAIR_AND_EYES)
    assert problem_of("latte/4x4Table1") == Table(*HAIR_AND_EYES[::-1])
    named, single = problem_of("orlib/mknap2.txt", 3), problem_of("orlib/weing1.dat")
    assert (named.weights, named.capacities) == (single.weights, single.capacities)


def test_a_sum_between_two_limits_is_a_table_of_two_rows():
    table = problem_of("latte/mountExample1")
    first_rows = Knapsack([1] * 9, table.rows[0], relation="=", bounds=table.columns)
    assert len(table.rows) == 2
    assert by_sums(first_rows) == COUNTS["latte/mountExample1", 1]


@pytest.mark.parametrize("file", [f for f in FILES if f.startswith("jooken")])
def test_a_jooken_file_has_the_sizes_in_its_name(file):
    problem = problem_of(file)
    assert f"/n_{problem.n}_c_{problem.capacity}_" in file


@pytest.mark.parametrize("file", [f for f in FILES if not f.startswith(("table", "voting"))])
def test_no_opening_of_a_file_passes_as_another_problem(file):
    """Only a cut inside a last number, or before a part that is optional, cannot show."""
    text = (DATA / file).read_text(encoding="utf-8")
    whole = loads(text)
    for end in islice((k for k, character in enumerate(text) if character.isspace()), 250):
        try:
            found = loads(text[:end])
        except InputError:
            continue
        assert found == whole[: len(found)] or text[end:].split()[0] == "linearity", text[:end]

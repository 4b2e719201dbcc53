import json

import pytest

from sharpknap.formats.json_problems import parse_json, problem_from_json, problem_to_json
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.problems import Halfspaces, Knapsack, MultiKnapsack, Table
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import Item, Sum
from tests.formats.samples import entries_of, one, refusal

GOOD = '{"kind": "table", "rows": [1], "columns": [1]}'


def knapsack(members):
    return f'{{"kind": "knapsack", "capacity": 1, {members}}}'


def test_numbers_are_exact():
    problem = one(knapsack('"weights": [0.1, "3/7", 1e-3, 1E2, 9007199254740993, "-0.125"]'))
    assert problem.weights == (mpq(1, 10), mpq(3, 7), mpq(1, 1000), 100, 2**53 + 1, mpq(-1, 8))


@pytest.mark.parametrize(
    "problem",
    [
        Knapsack([], -1, name='a "name"\n\ud800'),
        Knapsack([10**5000, "-1/3"], 2**53, relation=">=", bounds=[0, 2**70]),
        Knapsack([1, 2], 2, relation="=", cardinality=0),
        Knapsack([1], 0, source=SymmetricSource(["1/3", "2/3"])),
        Knapsack([1], 0, source=MarkovSource(0, "1/4", 1)),
        Knapsack([1, 1], 0, source=LayeredSource([[("1/3", 0, 1)], [(1, 0, 0), (0, 0, 0)]])),
        MultiKnapsack([[1], [2]], [3, 4], source=ProductSource(["1/3"])),
        Table([2, 1], [3]),
        Knapsack([2, 3], 7, relation="<", bounds=[4, "unbounded"]),
        Sum([[1, "1/2"], Item([0, 2**60], ["1/3", 2], copies=0)], above=0, at_most="7/2"),
        Sum([]),
        Halfspaces([[1, 2], [3, 4]], [1, 2], "0110"),
    ],
    ids=lambda problem: type(problem).__name__,
)
def test_a_problem_survives_even_a_reader_of_doubles(problem):
    written = json.dumps(problem_to_json(problem))
    assert problem_from_json(parse_json(written)) == problem
    assert problem_from_json(json.loads(written, parse_int=float)) == problem


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (knapsack('"weights": [1], "weight": 2'), "unknown key 'weight'"),
        (knapsack('"weights": [1], "weights": [2]'), "repeated key 'weights'"),
        (knapsack('"weights": [1, NaN]'), "weights[1]: NaN"),
        (knapsack('"weights": [true]'), "weights[0]: expected a number, found true"),
        (knapsack('"weights": ["1/0"]'), "weights[0]: '1/0' divides by zero"),
        (knapsack('"weights": ["1 0"]'), "weights[0]: expected a number"),
        (knapsack('"weights": "12"'), "weights: expected a list"),
        (knapsack('"weights": [1], "bounds": null'), "'bounds' is null"),
        (knapsack('"weights": [1], "version": 2, "new": 0'), "reads version 1, found 2"),
        (knapsack('"weights": [1], "source": {"type": "markov"}'), "source: missing key 'first'"),
        (
            knapsack('"weights": [1], "source": {"type": "layers", "layers": [[[1, 0, 0]]]}'),
            "source.layers[0][0]: expected an object",
        ),
        (knapsack('"name": "no weights"'), "missing key 'weights'"),
        ('{"weights": [1], "capacity": 1}', "missing key 'kind'"),
        ('{"kind": ["table"]}', "unknown kind"),
        ('{"kind": "table",\n "rows": [1', "line 2, column 12: not valid JSON: it ends too early"),
        (f"[\n{GOOD},\n{GOOD}\n", "it ends too early"),
        ('{"kind": "sum", "items": [[1], {"value": [1]}]}', "items[1]: unknown key 'value'"),
        ('{"kind": "sum", "items": [{"values": [1], "copies": -1}]}', "items[0]: copies: must"),
        ('{"kind": "sum", "items": [3]}', "items[0]: values: expected a list"),
        ("[]", "holds no problem"),
        ('{"kind": "halfspaces", "weights": [[1]], "thresholds": [0], "table": "01"}', "learn"),
    ],
)
def test_a_mistake_is_named(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (f'[{GOOD}, {{"name": "b", "kind": 1, "kind": 2}}, {GOOD}]', "problem 2"),
        (f'{GOOD}\n\n{{"name": "b", "kind": NaN}}\n{GOOD}', "line 3"),
    ],
)
def test_a_bad_problem_keeps_its_name_and_spares_the_others(tmp_path, content, place):
    first, bad, last = entries_of(tmp_path, content)
    assert first.content == last.content == Table([1], [1])
    assert (bad.name, bad.instance) == ("b", 2)
    assert f"file: {place}: kind: " in str(bad.content)


@pytest.mark.parametrize("broken", ['{"kind": "tab', "oops", '{"kind":'])
def test_a_broken_line_spares_the_others_wherever_it_is(tmp_path, broken):
    for k in range(3):
        lines = [broken if i == k else GOOD for i in range(3)]
        entries = entries_of(tmp_path, "\n".join(lines))
        assert [isinstance(e.content, InputError) for e in entries] == [i == k for i in range(3)]
        assert f"line {k + 1}," in str(entries[k].content)


def test_indented_objects_may_follow_one_another(tmp_path):
    indented = json.dumps(json.loads(GOOD), indent=2) + "\n"
    assert [e.content for e in entries_of(tmp_path, indented * 2)] == [Table([1], [1])] * 2


def test_an_unbounded_item_is_written_as_it_was_stated():
    problem = one(knapsack('"weights": [1, 2], "bounds": "unbounded"'))
    assert problem_to_json(problem)["bounds"] == ["unbounded", "unbounded"]


def test_nesting_has_a_stated_limit():
    assert str(parse_json("[" * 64 + "]" * 64)).count("[") == 64
    with pytest.raises(LimitError, match="64 nested"):
        parse_json("[" * 65 + "]" * 65)

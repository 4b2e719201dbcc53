"""Certificates: what is written holds, and nothing false does."""

import ast
import gc
import json
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sharpknap import (
    InputError,
    Knapsack,
    certify,
    count,
    recheck,
)
from sharpknap.checkers import steps as checker
from tests.support import strategies
from tests.support.brute_force import truth
from tests.support.command_line import run
from tests.support.evidence import must_see

RELATIONS = ("<=", "<", ">=", ">")
PROBLEMS = st.one_of(
    *(strategies.knapsacks(variant, relations=RELATIONS) for variant in ("bits", "bounds"))
)
STORED = Path(__file__).with_name("certificate_v1.json")


def by_hand(**changes):
    """For 2x + 3y <= 4: the counts are 3 from the start, then 2, 1 or 0, then 1 or 0."""
    layers = [
        {"states": [0], "values": [3]},
        {"states": [0, 2, 5], "values": [2, 1, 0]},
        {"states": [0], "values": [1]},
    ]
    problem = {"kind": "knapsack", "weights": [2, 3], "capacity": 4}
    header = {"format": "sharpknap-certificate", "version": 1, "problem": problem}
    whole = {**header, "lower": 3, "upper": 3, "lower_layers": layers, "upper_layers": layers}
    whole = json.loads(json.dumps(whole))
    for path, value in changes.items():
        *steps, last = [int(step) if step.isdigit() else step for step in path.split("__")]
        target = whole
        for step in steps:
            target = target[step]
        if value is ...:
            del target[last]
        else:
            target[last] = value
    return json.dumps(whole)


@given(
    PROBLEMS,
    st.sampled_from([{"eps": 0}, {"eps": "1/10"}, {"eta": 1}, {"eta": "1/3", "method": "paper"}]),
)
def test_a_certificate_proves_the_papers_answer(problem, options):
    certificate = certify(problem, **{"method": "sweep", **options})
    result, answer = recheck(certificate), count(problem, **{**options, "method": "paper"})
    assert (result.verdict, result.problem) == ("holds", problem)
    assert (
        (result.lower, result.upper)
        == (answer.lower, answer.upper)
        == (certificate.answer.lower, certificate.answer.upper)
    )
    assert result.lower <= truth(problem) <= result.upper


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from numbers_in(value[key], (*path, key))
    elif str(value).lstrip("-").isdigit():
        yield path


@must_see(false_claims=30, still_true=5)
@settings(max_examples=4 * settings().max_examples)
@given(problem=PROBLEMS, eta=st.sampled_from(["1/1000", "1/4"]), data=st.data())
def test_no_alteration_proves_a_false_claim(seen, problem, eta, data):
    """First the claim or the problem is altered, then layers, as a forger would to match."""
    whole = json.loads(certify(problem, eta=eta, method="sweep").text)
    paths = [path for path in numbers_in(whole) if path != ("version",)]
    first = st.sampled_from([path for path in paths if not path[0].endswith("layers")])
    for *steps, last in [
        data.draw(first),
        *data.draw(st.lists(st.sampled_from(paths), max_size=3)),
    ]:
        target = whole
        for step in steps:
            target = target[step]
        target[last] = int(target[last]) + data.draw(st.sampled_from([-1, 1, -3, 7]))
    stated = {key: value for key, value in whole["problem"].items() if key != "kind"}
    if min(stated.get("bounds") or [0]) < 0:
        return
    is_true = int(whole["lower"]) <= truth(Knapsack(**stated)) <= int(whole["upper"])
    try:
        checker.check(json.dumps(whole))
    except (checker.Refuted, checker.Malformed):
        seen["false_claims"] += not is_true
    else:
        assert is_true
        seen["still_true"] += 1


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_no_layers_at_all_prove_a_false_bound(side):
    """Every forgery with small values, of a count that is 3."""
    claim = {"lower": 4, "upper": 2}[side]
    shapes = [
        {"states": [0, cut], "values": list(values)}
        for cut in (1, 2, 3)
        for values in product(range(4), repeat=2)
    ]
    for middle, last in product(shapes, shapes[::3]):
        layers = [{"states": [0], "values": [claim]}, middle, last]
        with pytest.raises(checker.Refuted):
            checker.check(by_hand(**{side: claim, f"{side}_layers": layers}))


SUM = "the sum over the next item's values"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"upper": 2},
            (
                "upper layer 0, state 0: 2 is below 3, so the claimed bound does not follow",
                "upper",
                0,
                0,
            ),
        ),
        (
            {"lower": 4},
            (
                "lower layer 0, state 0: 4 is above 3, so the claimed bound does not follow",
                "lower",
                0,
                0,
            ),
        ),
        (
            {"upper_layers__1__states": [0, 1, 5]},
            (f"upper layer 1, state 1: 1 is below 2, {SUM}", "upper", 1, 1),
        ),
        (
            {"lower_layers__1__states": [0, 4, 5]},
            (f"lower layer 1, state 2: 2 is above 1, {SUM}", "lower", 1, 2),
        ),
        (
            {"upper_layers__1__values": [2, 0, 0]},
            (f"upper layer 1, state 2: 0 is below 1, {SUM}", "upper", 1, 2),
        ),
        (
            {"upper_layers__2__values": [0]},
            (f"upper layer 2, state 0: 0 is below 1, {SUM}", "upper", 2, 0),
        ),
        (
            {"lower_layers__2__values": [2]},
            (f"lower layer 2, state 4: 2 is above 1, {SUM}", "lower", 2, 4),
        ),
        (
            {"upper_layers__1__values": [2, 1, 7]},
            ("upper layer 1, state 5: the value rises", "upper", 1, 5),
        ),
    ],
)
def test_a_failure_names_its_inequality(changes, expected):
    with pytest.raises(checker.Refuted) as caught:
        checker.check(by_hand(**changes))
    assert caught.value.args == expected


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"upper_layers__1": {"states": [0, 2, 3], "values": [2, 1, 0]}},  # 3 cannot be reached
        {"upper_layers__1": {"states": [0, 1, 2], "values": [2, 2, 1]}},
        {"problem__weights": ["0.2", "3/010"], "problem__capacity": "2/5", "problem__name": "x"},
        {"problem__weights": [-2, -3], "problem__capacity": -4, "problem__relation": ">="},
        {"problem__weights": [-2, -3], "problem__capacity": -5, "problem__relation": ">"},
        {"problem__capacity": 5, "problem__relation": "<", "problem__bounds": 1},
        {"problem__bounds": [1, "unbounded"]},
        {
            "problem__weights": [-2, 3],
            "problem__capacity": 2,
            "problem__relation": "<=",
            "problem__bounds": [1, 1],
        },
    ],
)
def test_another_writers_certificate_holds(changes):
    text = by_hand(**changes)
    problem, lower, upper = checker.check(text)
    assert (problem["kind"], lower, upper) == ("knapsack", 3, 3)


@pytest.mark.parametrize(
    ("weights", "capacity", "relation", "bounds", "expected"),
    [
        ([5, 10, 25, 50], 100, "<=", "unbounded", 292),  # the ways to change a dollar
        (["-1/2", "-1/3"], -1, ">", "unbounded", 5),  # 3x + 2y < 6
        ([3, -2], 1, "<=", ["unbounded", 2], 5),  # x <= 0, 1 and 1 for y = 0, 1 and 2
        ([0, 1], 0, "<", "unbounded", 0),  # an item could grow, but nothing fits
    ],
)
def test_unbounded_items(weights, capacity, relation, bounds, expected):
    problem = Knapsack(weights, capacity, relation=relation, bounds=bounds)
    whole = json.loads(certify(problem, eps=0, method="sweep").text)
    assert set(whole["problem"]["bounds"]) >= {"unbounded"}
    assert checker.check(json.dumps(whole))[1:] == (expected, expected)
    with pytest.raises(checker.Refuted):
        checker.check(json.dumps({**whole, "lower": expected + 1}))


def test_many_items_and_many_steps_need_no_stack():
    """Only the empty set fits. Layer 1 is cut into more steps than it needs."""
    n = 3 * sys.getrecursionlimit()
    layers = [{"states": [0], "values": [1]}] * (n + 1)
    layers[1] = {"states": list(range(n)), "values": [1] * n}
    heavy = {"problem__weights": [n + 1] * n, "problem__capacity": n}
    text = by_hand(**heavy, lower=1, upper=1, lower_layers=layers, upper_layers=layers)
    assert checker.check(text)[1:] == (1, 1)
    assert gc.isenabled()


def test_a_tie_beyond_a_float():
    """Two items of 2^70 + 1 do not fit into 2^71 + 1, though as floats they would."""
    heavy = {"problem__weights": [2**70 + 1] * 2, "problem__capacity": 2**71 + 1}
    all_fit = [{"states": [0], "values": [value]} for value in (4, 2, 1)]
    with pytest.raises(checker.Refuted):
        checker.check(
            by_hand(**heavy, lower=4, upper=4, lower_layers=all_fit, upper_layers=all_fit)
        )


def test_numbers_of_any_length():
    assert checker.check(by_hand(upper="9" * 5000))[2] == 10**5000 - 1
    assert (
        checker.check(
            by_hand(problem__weights=[2, "3." + "0" * 5000]).replace(
                '"upper": 3', '"upper": ' + "1" * 5000
            )
        )[1]
        == 3
    )
    assert checker.check(by_hand(problem__weights=[0.2, 0.3], problem__capacity=0.4))[1] == 3


WHOLE = "expected a whole number that is not negative"
NUMBER = "expected a number such as -12, 0.125 or 3/7"
ENDLESS = "problem.bounds: an unbounded item can grow without end"
KIND = 'problem: must be a "knapsack" with the relation "<=", "<", ">=" or ">"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not JSON: Expecting value: line 1 column 1 (char 0)"),
        ("[]", "not a sharpknap-certificate of version 1"),
        (by_hand(version=2), "not a sharpknap-certificate of version 1"),
        ('{"a": 1, "a": 1}', "an object repeats a key"),
        (by_hand(lower=...), "the certificate: the key 'lower' is missing"),
        (by_hand(problem__cardinality=1), "problem: the key 'cardinality' is unknown"),
        (by_hand(problem=[]), "problem: expected an object"),
        (by_hand(problem__kind="multi"), KIND),
        (by_hand(problem__relation="="), KIND),
        (by_hand(problem__weights=3), "problem.weights: expected a list"),
        (by_hand(problem__weights=[2, "1/0"]), f"problem.weights: {NUMBER}"),
        (by_hand(problem__capacity=None), f"problem.capacity: {NUMBER}"),
        (by_hand(problem__bounds=[1]), "problem.bounds: expected a list of length 2"),
        (by_hand(problem__bounds=[1, -1]), f"problem.bounds: {WHOLE}"),
        (by_hand(problem__bounds="many"), f"problem.bounds: {WHOLE}"),
        (by_hand(problem__weights=[2, -3], problem__bounds=[1, "unbounded"]), ENDLESS),
        (by_hand(problem__weights=[2, 0], problem__bounds="unbounded"), ENDLESS),
        (by_hand(problem__relation=">", problem__bounds="unbounded"), ENDLESS),
        (by_hand(upper_layers__1__states=[0, "", 5]), f"upper_layers[1].states: {WHOLE}"),
        (by_hand(upper_layers__1__states=[0, "1_0", 50]), f"upper_layers[1].states: {WHOLE}"),
        (by_hand(upper_layers__1__states=[0, "٣", 5]), f"upper_layers[1].states: {WHOLE}"),
        (by_hand(upper_layers__1__states=[0, [2], 5]), f"upper_layers[1].states: {WHOLE}"),
        (by_hand(lower="٣"), f"lower: {WHOLE}"),
        (by_hand(upper=True), f"upper: {WHOLE}"),
        (by_hand(upper_layers=[]), "upper_layers: expected a list of length 3"),
        (by_hand(upper_layers__1=0), "upper_layers[1]: expected an object"),
        (by_hand(upper_layers__1__states=0), "upper_layers[1].states: expected a list"),
        (by_hand(upper_layers__1__states=[0, 2, 2.5]), f"upper_layers[1].states: {WHOLE}"),
        (by_hand(upper_layers__1__values=[2, 1]), "upper_layers[1]: expected a list of length 3"),
        (by_hand(upper_layers__1__values=[2, 1, -1]), f"upper_layers[1].values: {WHOLE}"),
        (
            by_hand(lower_layers__1__states=[1, 2, 5]),
            "lower_layers[1].states: must start at 0 and increase",
        ),
        (
            by_hand(lower_layers__1__states=[0, 2, 2]),
            "lower_layers[1].states: must start at 0 and increase",
        ),
    ],
)
def test_what_is_no_certificate_is_named(text, message):
    with pytest.raises(checker.Malformed) as caught:
        checker.check(text)
    assert str(caught.value) == message


def test_the_checkers_own_command_line(tmp_path, capsys):
    path = tmp_path / "c.json"
    for text, status, out, err in [
        (by_hand(upper=4), 0, "holds: 3 <= count <= 4\n", ""),
        (
            by_hand(upper=2),
            1,
            "refuted: upper layer 0, state 0: 2 is below 3, so the claimed bound does not follow\n",
            "",
        ),
        ("[" * 100_000, 2, "", f"{path}: not JSON: "),
    ]:
        path.write_text(text, encoding="utf-16")
        assert checker.main([str(path)]) == status
        printed = capsys.readouterr()
        assert printed.out == out and printed.err.startswith(err)
    assert checker.main(["a", "b"]) == 2
    assert capsys.readouterr().err == "a b: usage: python steps.py CERTIFICATE\n"
    assert checker.main([str(tmp_path / "absent")]) == 2


def test_the_checker_stands_alone(tmp_path):
    lone = shutil.copy(checker.__file__, tmp_path)
    tree = ast.parse(Path(lone).read_text(encoding="utf-8"))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {
        a.name for node in ast.walk(tree) if isinstance(node, ast.Import) for a in node.names
    }
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
    done = subprocess.run(
        [sys.executable, "-I", "-S", lone, STORED], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "holds: 4 <= count <= 24\n")


def test_version_1_still_opens():
    result = recheck(STORED)
    assert (result.problem, result.lower, result.upper) == (Knapsack([3, 5, 7, 9, 11], 17), 4, 24)


def test_the_commands(tmp_path):
    path, problem = tmp_path / "c.json", ["--weights", "3,5,7", "--capacity", "10"]
    assert run("count", *problem, "--certificate", path, "--method", "exact").status == 3
    assert not path.exists()
    assert run("count", *problem, "--certificate", path).status == 0
    [verdict] = run("recheck", path, "--json").objects
    assert (verdict["verdict"], verdict["lower"], verdict["upper"]) == ("holds", "6", "6")
    refuted = run("recheck", "-", "--json", stdin=by_hand(upper_layers__1__states=[0, 1, 5]))
    assert refuted.status == 1
    assert [refuted.objects[0][key] for key in ("side", "layer", "state")] == ["upper", 1, "1"]
    path.write_text(path.read_text()[:-30])
    with pytest.raises(InputError, match=r"c\.json: not JSON"):
        recheck(path)

"""Files that commit 8fbffb5 wrote, at version 1 of each format, open whole."""

import json
from itertools import product
from pathlib import Path

import pytest

from sharpknap import count, dumps, load, recheck
from sharpknap.paper.s2_programs import ExplicitProgram, evaluate
from tests.support import brute_force
from tests.support.command_line import run

STORED = Path(__file__).parent / "stored"


def test_problems():
    lines = (STORED / "problems.jsonl").read_text().splitlines()
    problems = load(STORED / "problems.jsonl")
    assert [json.loads(dumps(problem, "json")) for problem in problems] == list(
        map(json.loads, lines)
    )
    for problem in problems:
        assert count(problem, eps=0).upper == brute_force.truth(problem)


@pytest.mark.parametrize("suffix", ["opb", "lp", "latte", "pisinger"])
def test_converted_problems(suffix):
    [problem] = load(STORED / f"converted.{suffix}")
    assert brute_force.truth(problem) == 16


@pytest.mark.parametrize("name", ["bits", "integers"])
def test_certificates(name):
    path = STORED / f"certificate_{name}.json"
    stored, result = json.loads(path.read_text()), recheck(path)
    assert (result.verdict, result.lower, result.upper) == (
        "holds",
        int(stored["lower"]),
        int(stored["upper"]),
    )
    assert result.lower <= brute_force.truth(result.problem) <= result.upper


def test_vectors_and_their_answers():
    done = run("verify", STORED / "vectors.json", "--answers", STORED / "answers.json", "--json")
    cases = json.loads((STORED / "vectors.json").read_text())["cases"]
    assert done.status == 0
    assert [line["id"] for line in done.objects] == [case["id"] for case in cases]


def test_a_learned_program():
    stored = json.loads((STORED / "learned.json").read_text())["program"]
    program = ExplicitProgram(stored["layers"], stored["accept"])
    for x in product((0, 1), repeat=3):
        wanted = x[0] + 2 * x[1] + 3 * x[2] <= 3 and 3 * x[0] - x[1] + 2 * x[2] <= 2
        assert evaluate(program, x) == wanted

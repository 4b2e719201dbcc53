"""Each format of certificate reaches its checker, and is held to the problem that is meant."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from sharpknap import Item, Knapsack, MultiKnapsack, Sum, Table, certify, dumps, recheck
from tests.support.brute_force import truth_by_tabulating
from tests.support.command_line import run

RANKS = list(range(1, 31))
CASES = {
    "sharpknap-certificate": (Knapsack(RANKS, 150), "sweep"),
    "sharpknap-circle-certificate": (
        Sum([Item([0, 1, 5], ["1/2", "1/3", "1/6"], 40)], above=70),
        "circle",
    ),
    "sharpknap-circle-rows-certificate": (Knapsack(RANKS, 150, cardinality=12), "circle"),
    "sharpknap-circle-table-certificate": (Table([6, 6], [1] * 12), "circle"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_certificate_of_each_format(name, tmp_path):
    problem, method = CASES[name]
    certificate = certify(problem, "1/10", method=method)
    result, stored = (
        recheck(certificate, problem=replace(problem, name="other")),
        json.loads(certificate.text),
    )
    truth = 924 if isinstance(problem, Table) else truth_by_tabulating(problem)  # 12 choose 6
    assert stored["format"] == name and result.lower <= truth <= result.upper
    path = tmp_path / "false.json"
    path.write_text(json.dumps(stored | {"lower": "0", "upper": "0"}))
    done = run("recheck", path, "--json")
    assert (done.status, done.objects[0]["verdict"]) == (1, "refuted")


@pytest.mark.parametrize(
    ("other", "differs"),
    [
        (Knapsack([3, 5, 7], 10, bounds=1, name="x"), None),
        (Knapsack([3, 5, 8], 10), "weights"),
        (Knapsack([3, 5, 7], 11), "capacity"),
        (Knapsack([3, 5, 7], 10, relation="<"), "relation"),
        (Knapsack([3, 5, 7], 10, bounds=2), "bounds"),
        (Knapsack([3, 5, 7], 10, cardinality=1), "cardinality"),
        (MultiKnapsack([[3, 5, 7], [1, 1, 1]], [10, 1]), "kind"),
    ],
)
def test_a_certificate_about_another_problem_is_refuted(other, differs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    certify(Knapsack([3, 5, 7], 10)).write("proof.json")
    Path("problem.json").write_text(dumps(other, "json"))
    done = run("recheck", "proof.json", "--problem", "problem.json")
    assert done.status == bool(differs)
    assert (f"see its {differs}" if differs else "verdict     holds") in done.stdout


def test_the_problem_is_read_with_the_usual_options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("votes.csv").write_text("state,votes\nA,4\nB,2\nC,1\n")
    assert run("count", "votes.csv", "--quota", 5, "--certificate", "proof.json").status == 0
    statuses = [
        run("recheck", "proof.json", "--problem", "votes.csv", "--quota", q).status for q in (5, 4)
    ]
    assert statuses == [0, 1] and run("recheck", "proof.json", "--quota", 5).status == 2

"""What `check` reports for each kind of problem, word for word."""

import re
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest

from sharpknap import MultiKnapsack, check
from sharpknap.paper import s3_knapsack
from tests.support.command_line import run

TRANSCRIPTS = Path(__file__).with_name("check_reports.txt").read_text(encoding="utf-8")
CASES = re.findall(r"^(\{.*\}) (--.*)\n((?:  .*\n)+)", TRANSCRIPTS, re.MULTILINE)


@pytest.mark.parametrize(("problem", "options", "expected"), CASES, ids=range(len(CASES)))
def test_the_report(problem, options, expected):
    done = run("check", "-", *options.split(), stdin=problem)
    assert done.status == 0
    assert done.stdout.split("\n", 2)[2] == expected


def test_every_statement_of_the_paper_is_reported_somewhere():
    found = {line.split()[0] for _, _, report in CASES for line in report.splitlines()}
    sections = {"1": (1, 2, 3, 4, 5, 6, 7), "2": (1, 2, 3, 4), "3": (1, 2, 3, 4, 5)}
    sections |= {"4": range(1, 8), "6": range(1, 7), "A": range(1, 5), "B": range(1, 7)}
    assert found >= {f"{section}.{k}" for section, numbers in sections.items() for k in numbers}


def test_json():
    [report] = run("check", "--weights", "3,5,7", "--capacity", "10", "--json").objects
    assert {"id": "3.3", "status": "holds", "how": "no edge raises a sum"} in report["lemmas"]
    assert report["merged"] is False


def test_two_constraints_on_30_items():
    """Dyer's bound is established there, and no statement that was only tried is said to hold."""
    random = Random(1)
    rows = [[random.getrandbits(30) for _ in range(30)] for _ in range(2)]
    reports = check(MultiKnapsack(rows, [sum(row) // 2 for row in rows]), eta=1)
    statuses = {report.id: report.status for report in reports}
    assert (statuses.pop("4.3"), statuses.pop("answer")) == ("holds", "skipped")
    assert set(statuses.values()) == {"not refuted"}
    assert set(statuses) >= {"1.2", "2.4", "4.2", "4.4", "4.5", "4.6", "4.7"}


def test_a_violation_outranks_a_problem_without_an_answer():
    lines = '{"kind": "knapsack", "weights": [1], "capacity": 0}\n{"kind": "knapsack"}\n'
    with patch.object(s3_knapsack, "estimate", lambda _: 2):
        assert run("check", "-", stdin=lines).status == 1
    assert run("check", "-", stdin=lines).status == 2

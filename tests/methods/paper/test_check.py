"""What `check` reports for each kind of problem, word for word."""

import re
from pathlib import Path

import pytest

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

"""A user's type checker accepts counters and samplers that can be audited, and no others."""

import re

import pytest

PROGRAM = """
from sharpknap import Knapsack, Problem, Table, audit, count, sample
from sharpknap import Counter, Finding, Verdict, audit_sampler
from sharpknap.testing import AuditCounter, assert_counter

def mine(problem: Knapsack) -> int: ...
def seeded(problem: Table, seed: int) -> float: ...
def unpacked(weights: list[int], capacity: int) -> int: ...
def of_a_list(weights: list[int]) -> int: ...
def silent(problem: Problem) -> None: ...

verdict: Verdict = audit(mine).verdict
finding: Finding | None = audit(seeded, kind="table", answer="ln").finding
any_counter: Counter = mine
typed: Counter[Knapsack] = count
audit(lambda problem: len(problem.weights))
audit(["./counter", "{}"])
audit_sampler(sample, draws=100)
audit(unpacked)  # error
audit(of_a_list)  # error
audit(silent)  # error
assert_counter(unpacked)  # error
audit(mine, answer="log")  # error
audit_sampler(mine)  # error
mistyped: Counter[Table] = mine  # error
verdict = "passed"  # error

def test(audit_counter: AuditCounter) -> None:
    audit_counter(mine)
    audit_counter(lambda problem: len(problem.weights))
    audit_counter(unpacked)  # error
"""


def test_what_mypy_sees(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "user.py").write_text(PROGRAM)
    (tmp_path / "mypy.ini").write_text("[mypy]\nstrict = True\nallow_empty_bodies = True\n")
    options = ["--config-file", str(tmp_path / "mypy.ini"), "--cache-dir", str(tmp_path / "cache")]
    report = api.run([*options, str(tmp_path / "user.py")])[0]
    found = {int(line) for line in re.findall(r"user\.py:(\d+): error", report)}
    assert found == {n for n, line in enumerate(PROGRAM.splitlines(), 1) if "# error" in line}, (
        report
    )

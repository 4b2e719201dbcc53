"""The ladders catch what fast counters get wrong, and hold nothing else against a counter."""

import math
import time
from unittest import SkipTest

import pytest

from sharpknap import audit, mpq
from sharpknap.judge.cases.draws import Scope
from sharpknap.judge.cases.families import ladder_cases
from sharpknap.testing.per_family import family_audits
from tests.judge import fast_counters
from tests.judge.planted import right


@pytest.fixture(scope="module")
def default_audit():
    asked = []
    return audit(lambda problem: asked.append(problem) or right(problem)), asked


def test_holds_says_what_it_covered(default_audit):
    report, asked = default_audit
    assert (report.verdict, report.cases) == ("holds", 160)
    assert all(report.families.values())
    assert not any(climb.stopped for climb in report.ladders.values())
    assert report.covered.items == max(p.n for p in asked) > 2**16
    assert report.covered.bits == max(max(p.weights, default=0) for p in asked).bit_length()
    assert report.covered.tail == min(mpq(right(p), 2**p.n) for p in asked)
    assert f"covered     up to {report.covered.items:,} items" in str(report)
    assert report.to_json()["next"].startswith("--large")


@pytest.mark.parametrize(
    ("counter", "options", "ladder"),
    fast_counters.DETERMINISTIC,
    ids=[counter.__name__ for counter, *_ in fast_counters.DETERMINISTIC],
)
def test_a_fault_of_a_fast_counter_is_caught(default_audit, counter, options, ladder):
    report = audit(counter, families=[ladder], shrink_runs=0, **options)
    assert report.verdict == "refuted"
    assert report.problem in default_audit[1] or "max_bits" in options
    claim, truth = counter(report.problem), right(report.problem)
    assert claim == math.inf or abs(claim - truth) > truth * ("eps" in options) / mpq(101)


def test_shrinking_finds_the_threshold():
    report = audit(lambda p: right(p) + (p.n > 100), families=["far-tails"])
    assert (report.problem.n, report.finding.claim) == (101, str(right(report.problem) + 1))


@pytest.mark.parametrize("kind", ["integer", "multi", "table", "sum"])
def test_every_kind_has_a_ladder(kind):
    def counter(problem):
        items = max(len(problem.rows), len(problem.columns)) if kind == "table" else problem.n
        return 0 if items > 130 else right(problem)

    assert audit(counter, kind=kind, cases=1, shrink_runs=0).verdict == "refuted"


def test_sizes_and_parities_vary_with_the_seed():
    sizes = [[c.problem.n for c in ladder_cases(Scope(), "many-items", seed)] for seed in range(4)]
    assert {ladder[-1] % 2 for ladder in sizes} == {0, 1}
    assert all({n % 2 for n in ladder if n > 1024} == {0, 1} for ladder in sizes)
    assert len({ladder[-1] for ladder in sizes}) > 2


def out_of_memory():
    raise MemoryError


@pytest.mark.parametrize(
    ("refusal", "why"),
    [
        (out_of_memory, "raised MemoryError"),
        (lambda: None, "unreadable"),
        (lambda: "s UNKNOWN", "gives no answer"),
        (lambda: time.sleep(60), "no answer within 1 s"),
    ],
)
def test_a_ladder_stops_where_the_counter_does(refusal, why):
    refused = []

    def counter(problem):
        return right(problem) if problem.n < 100 else refused.append(problem) or refusal()

    report = audit(counter, families=["far-tails", "heavy-items"], timeout=1)
    assert (report.verdict, report.finding, 64 < report.covered.items < 100) == (
        "holds",
        None,
        True,
    )
    assert report.ladders["far-tails"].stopped.startswith(f"at {refused[0].n} items")
    assert why in report.ladders["far-tails"].stopped
    assert "stopped     heavy-items at " in str(report)
    assert len(refused) <= 3


def test_a_ladder_that_is_refused_at_once_proves_nothing_and_fails_no_test():
    assert audit(lambda _: None, families=["heavy-items"]).verdict == "undecided"
    [part] = family_audits({"families": ["heavy-items"]})
    with pytest.raises(SkipTest, match="heavy-items stopped at"):
        part(lambda _: None)

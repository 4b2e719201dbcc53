"""Each planted fault is caught by the default campaign and shrunk, and right counters pass."""

import pytest

from sharpknap import Knapsack, MultiKnapsack, Table, audit
from sharpknap.judge.audit.draws import KINDS, numbers_in
from sharpknap.judge.audit.families import Case
from sharpknap.judge.audit.shrinking import Shrinker
from sharpknap.judge.audit.trials import Trial
from tests.judge import planted

HALF = {"eps": "1/2"}

# The counter, its options, the family that is named for its fault, and the most items and the
# largest number that its counterexample needs.
FAULTS = [
    (planted.strict_inequality, {}, "ties", 1, 1),
    (planted.drops_zero_weights, {}, "zero-weights", 1, 0),
    (planted.merges_equal_weights, {}, "repeated-weights", 2, 1),
    (planted.clamps_oversize_weights, {}, "oversize-weights", 1, 2),
    (planted.nothing_without_items, {}, "no-items", 0, 0),
    (planted.hasty_when_all_fit, {}, "extreme-capacity", 2, 1),
    (planted.signed_32_bit_sums, {}, "near-2^31", 1, 2**31),
    (planted.signed_64_bit_sums, {}, "near-2^63", 1, 2**63),
    (planted.unsigned_64_bit_sums, {}, "near-2^64", 1, 2**64),
    (planted.double_sums, {}, "near-2^53", 2, 2**54),
    (planted.double_count, {}, "big-counts", 56, 100),
    (planted.wrapping_count, {}, "big-counts", 66, 100),
    (planted.fixed_point_probability, {}, "deep-tails", 42, 25),
    (planted.rounds_every_layer_by_a_quarter, HALF, "rounding-drift", 12, 100),
    (planted.loses_the_rejecting_state, HALF, "lost-rejecting-state", 1, 1),
    (planted.excludes_the_bound, {"kind": "integer"}, "plain", 1, 2),
    (planted.ignores_the_third_row, {"kind": "multi"}, "plain", 1, 1),
    (planted.forces_the_last_column, {"kind": "table"}, "unequal-totals", 1, 1),
]
NAMES = [fault[0].__name__ for fault in FAULTS]


@pytest.mark.parametrize(("counter", "options", "family", "items", "largest"), FAULTS, ids=NAMES)
def test_a_fault_is_caught_and_shrunk(counter, options, family, items, largest):
    report = audit(counter, **options)
    assert report.verdict == "refuted"
    problem, truth = report.problem, planted.right(report.problem)
    assert (len(problem.columns) if isinstance(problem, Table) else problem.n) <= items
    assert max(numbers_in(problem), default=0) <= largest
    assert report.finding.claim == str(counter(problem))
    assert report.finding.interval.lower == truth
    assert not truth <= counter(problem) <= (truth * 3 // 2 if "eps" in options else truth)
    names = {"Knapsack": Knapsack, "MultiKnapsack": MultiKnapsack, "Table": Table}
    assert eval(report.finding.reproduce, names | vars(planted)) == counter(problem)
    assert audit(counter, families=[family], shrink_runs=0, **options).verdict == "refuted"


@pytest.mark.parametrize("kind", KINDS)
def test_a_right_counter_passes_every_family(kind):
    report = audit(planted.right, kind=kind)
    assert (report.verdict, report.cases, report.problem) == ("holds", 160, None)
    assert all(report.families.values())


def test_a_right_approximation_passes_only_with_its_tolerance():
    assert audit(planted.rounded_within_a_half, eps="1/2", max_items=14, cases=60)
    assert audit(planted.rounded_within_a_half, max_items=14, shrink_runs=0).verdict == "refuted"


def test_hypothesis_lowers_the_numbers_of_a_failure():
    def examine(case):
        (a, b), capacity = case.problem.weights, case.problem.capacity
        return Trial(case, "wrong" if a >= 1234 and b >= 77 and capacity >= 5 else "right")

    first = examine(Case("plain", Knapsack([987654, 3210], 4567), 1))
    shrinker = Shrinker(first, examine, 500)
    shrinker.reduce_numbers()
    assert shrinker.best.case.problem == Knapsack([1234, 77], 5)


def test_shrinking_stays_within_its_runs():
    calls = []

    def counter(problem):
        calls.append(problem)
        return planted.double_sums(problem)

    report = audit(counter, families=["near-2^53"], shrink_runs=7)
    assert len(calls) == report.cases + 7

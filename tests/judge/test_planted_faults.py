"""Each planted fault is caught by the default campaign and shrunk, and right counters pass."""

import pytest

import sharpknap
from sharpknap import Knapsack, audit
from sharpknap.judge.audit.shrinking import Shrinker
from sharpknap.judge.audit.trials import Trial
from sharpknap.judge.cases.draws import KINDS
from sharpknap.judge.cases.families import Case
from sharpknap.judge.cases.measures import items_in, numbers_in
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
    (planted.reads_above_as_at_least, {"kind": "sum"}, "ties", 0, 0),
    (planted.takes_one_copy_of_none, {"kind": "sum"}, "copies", 0, 1),
    (planted.normalises_the_masses, {"kind": "sum"}, "masses", 1, 1),
    (planted.adds_fractions_as_doubles, {"kind": "sum"}, "fractions", 3, 100),
]
NAMES = [fault[0].__name__ for fault in FAULTS]


@pytest.mark.parametrize(("counter", "options", "family", "items", "largest"), FAULTS, ids=NAMES)
def test_a_fault_is_caught_and_shrunk(counter, options, family, items, largest):
    report = audit(counter, **options)
    assert report.verdict == "refuted"
    problem, truth = report.problem, planted.right(report.problem)
    assert items_in(problem) <= items
    assert max(numbers_in(problem), default=0) <= largest
    assert report.finding.claim == str(counter(problem))
    assert report.finding.interval.lower == truth
    assert not truth <= counter(problem) <= (truth * 3 // 2 if "eps" in options else truth)
    names = vars(sharpknap)
    assert eval(report.finding.reproduce, names | vars(planted)) == counter(problem)
    assert audit(counter, families=[family], shrink_runs=0, **options).verdict == "refuted"


@pytest.mark.parametrize(
    "options",
    [{"kind": kind} for kind in KINDS]
    + [{"kind": kind, "source": True} for kind in ("knapsack", "multi", "sum")],
    ids=str,
)
def test_a_right_counter_passes_every_family_and_the_foot_of_every_ladder(options):
    report = audit(planted.right, max_items=12, cases=60, **options)
    assert (report.verdict, report.cases, report.problem) == ("holds", 60, None)
    assert {family for family, tally in report.families.items() if not tally} <= {
        "big-counts",
        "huge-counts",
    }
    assert all(climb.outcomes and not climb.stopped for climb in report.ladders.values())


def test_a_right_approximation_passes_only_with_its_tolerance():
    assert audit(planted.rounded_within_a_half, eps="1/2", max_items=12, cases=60)
    assert audit(planted.rounded_within_a_half, max_items=14, shrink_runs=0).verdict == "refuted"


def test_each_number_of_a_failure_is_lowered_as_far_as_it_goes():
    def examine(case):
        numbers = [*numbers_in(case.problem), 0, 0]
        fails = numbers[0] >= 1234 and numbers[1] >= 77 and numbers[2] >= 5
        return [Trial(case, "wrong" if fails else "right")]

    [first] = examine(Case("plain", Knapsack([987654, 3210], 4567), 1))
    shrinker = Shrinker(first, examine, 500)
    shrinker.shrink(lambda *_: None)
    assert shrinker.best.case.problem == Knapsack([1234, 77], 5)


def test_an_interrupt_keeps_the_smallest_failure_so_far():
    sizes = []

    def counter(problem):
        sizes.append(problem.n)
        if len(sizes) > 4:
            raise KeyboardInterrupt
        return 0

    with pytest.raises(KeyboardInterrupt) as interrupt:
        audit(counter, families=["big-counts"])
    report = interrupt.value.report
    assert (report.verdict, report.problem.n) == ("refuted", sizes[3])
    assert sizes[3] < sizes[0]


def test_shrinking_stays_within_its_runs():
    calls = []

    def counter(problem):
        calls.append(problem)
        return planted.double_sums(problem)

    report = audit(counter, families=["near-2^53"], shrink_runs=7)
    assert len(calls) == report.cases + 7

from itertools import islice

import pytest

from sharpknap import InputError, audit, count, mpq
from sharpknap.judge.cases.draws import KINDS, Scope
from sharpknap.judge.cases.families import FAULTS, cases_of, families_of
from sharpknap.judge.cases.ladders import ladders_of
from sharpknap.judge.cases.measures import items_in, numbers_in
from sharpknap.judge.cases.relations import names_for
from sharpknap.judge.claims import Tolerance, number_claim
from sharpknap.judge.coarse import coarse_interval
from tests.judge.planted import right
from tests.support.paths import ROOT

SCOPES = [*map(Scope, KINDS), *(Scope(kind, source=True) for kind in ("knapsack", "multi", "sum"))]
RELATIONS = [(scope, relation) for scope in SCOPES for relation in names_for(scope)]


def some(kind, family, number=8, seed=0, **scope):
    return list(islice(cases_of(Scope(kind, **scope), family, seed, set()), number))


def asked_by(**options):
    asked = []
    audit(lambda problem: asked.append(problem) or right(problem), **options)
    return asked


@pytest.mark.parametrize(("scope", "relation"), RELATIONS)
def test_a_relation_allows_the_true_counts_and_no_others(scope, relation):
    exact = Tolerance(mpq(0))
    for case in some(scope.kind, relation, source=scope.source):
        identity = case.identity()
        first, *others = map(right, identity.problems)
        allowed = [
            identity.allows([number_claim(c) for c in (first + error, *others)], exact)
            for error in (-1, 0, 1)
        ]
        assert allowed == [False, True, False]


def test_a_relation_allows_claims_at_opposite_edges_of_the_tolerance():
    [case] = some("knapsack", "permute", 1)
    tolerance, identity = Tolerance(mpq(1, 2), two_sided=True), case.identity()
    assert identity.allows([number_claim(40), number_claim(90)], tolerance)
    assert not identity.allows([number_claim(40), number_claim(91)], tolerance)


def test_a_relation_refutes_where_no_interval_can():
    def order_dependent(problem):
        return coarse_interval(problem).lower + problem.weights[0]

    options = {"large": 100, "cases": 1, "max_work": "1e-9", "shrink_runs": 0}
    assert audit(order_dependent, families=["large"], **options).verdict == "undecided"
    report = audit(order_dependent, families=["permute"], **options)
    assert report.verdict == "refuted"
    [(other, claim)] = report.finding.related
    assert sorted(other.weights) == sorted(report.problem.weights)
    assert claim == str(order_dependent(other)) != report.finding.claim


@pytest.mark.parametrize("kind", KINDS)
def test_big_counts_are_above_two_to_the_53(kind):
    assert all(right(case.problem) > 2**53 for case in some(kind, "big-counts", 4))


@pytest.mark.parametrize("kind", ["knapsack", "integer", "multi", "sum"])
def test_huge_counts_are_above_two_to_the_128(kind):
    assert all(right(case.problem) > 2**128 for case in some(kind, "huge-counts", 2))


@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_on_size_are_kept(kind):
    asked = asked_by(kind=kind, max_items=3, max_bits=4, cases=80)
    assert len(asked) >= 80
    for problem in asked:
        assert items_in(problem) <= 3
        assert all(abs(x) < 16 if kind == "sum" else 0 <= x < 16 for x in numbers_in(problem))


@pytest.mark.parametrize(("family", "scope"), [("plain", {}), ("large", {"large": 1000})])
def test_the_bits_bound_each_number_and_not_their_sum(family, scope):
    problems = [case.problem for case in some("knapsack", family, 20, max_bits=10, **scope)]
    assert 900 < max(max(p.weights) for p in problems if p.n > 5) < 1024
    assert max(p.capacity for p in problems) < 1024 < max(sum(p.weights) for p in problems)


def test_families_that_the_bounds_leave_out_are_named():
    report = audit(right, max_items=20, max_bits=40, cases=20, ladder=False)
    assert "not tried   near-2^53, near-2^63, near-2^64, big-counts" in str(report)


def test_the_seed_alone_decides_the_problems():
    first, again, other = (asked_by(seed=seed, cases=12, max_items=8) for seed in (5, 5, 6))
    assert first == again != other


def test_tables_with_huge_margins_are_run_on_request():
    report = audit(right, kind="table", families=["near-2^64"], cases=4)
    assert (report.verdict, report.families) == ("holds", {"near-2^64": {"right": 4}})


@pytest.mark.parametrize("kind", KINDS)
def test_large_problems_vary_in_size_up_to_that_asked_for(kind):
    first, *others = (items_in(case.problem) for case in some(kind, "large", large=50, max_bits=30))
    assert first == 50 >= max(others) > min(others) > 12


def test_large_problems_are_judged_by_intervals():
    def estimate(factor):
        return lambda problem: count(problem, "1/50").upper * factor // 100

    options = {"large": 100, "cases": 2, "eps": "1/5", "shrink_runs": 0}
    assert audit(estimate(105), **options)
    report = audit(estimate(130), **options)
    assert (report.verdict, report.finding.interval.exact) == ("refuted", False)


def test_the_manual_lists_every_family():
    used = {f for kind in KINDS for n in (None, 9) for f in families_of(Scope(kind, large=n))}
    used |= {"sources", "many-draws", *(name for scope in SCOPES for name in ladders_of(scope))}
    manual = (ROOT / "docs" / "auditing.md").read_text(encoding="utf-8")
    assert used == set(FAULTS)
    assert [family for family in used if f"`{family}`" not in manual] == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "bag"}, "kind: expected knapsack"),
        ({"families": ["tie"]}, "family: expected one of plain, ties"),
        ({"families": []}, "family: expected one of"),
        ({"families": ["big-counts"], "max_items": 5}, "no problem of these families"),
        ({"cases": 0}, "cases: expected from 1"),
        ({"delta": 1}, "delta: must be at most"),
        ({"large": 50, "max_items": 10}, "large: expected from 1 to 10"),
        ({"answer": "log"}, "answer: expected count, probability"),
        ({"epsilon": 1}, "unknown option 'epsilon'"),
        ({"executor": 4}, "executor: expected an Executor"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        audit(right, **options)

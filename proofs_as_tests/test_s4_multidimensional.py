"""Section 4.1: Dyer's rounding and several constraints."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import (
    accepted,
    all_hold,
    failure,
    final,
    raised,
    suffix_law,
    with_layer,
)
from sharpknap import mpq, mpz
from sharpknap.lemmas import s4_multidimensional as lemmas
from sharpknap.paper import s4_multidimensional as paper
from sharpknap.paper.s2_programs import suffix_counts
from sharpknap.paper.s2_sources import uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from sharpknap.paper.s4_dyer import AllKnapsacks, density, dyer_rounding
from sharpknap.paper.s4_monotone import rounding_sequence
from sharpknap.paper.s4_multidimensional import JointCount
from tests.support.brute_force import solutions
from tests.support.evidence import must_see
from tests.support.strategies import coarse_etas, multis

problems = multis(st.integers(100, 400) | st.integers(0, 999), sizes=(3, 6), rows=(1, 3)).filter(
    lambda problem: min(problem.capacities) >= 0
)
PAIR = [KnapsackProgram((30, 50, 21), 100), KnapsackProgram((1, 1, 9), 9)]
"""Rounded, the first is (2, 4, 1) with capacity 9, and the second stays. 5 points meet both."""


def constraints_of(problem):
    return list(map(KnapsackProgram, problem.weights, problem.capacities))


def construct(constraints, eta):
    dyer = paper.dyer_source(constraints)
    programs = [final(rounding_sequence(RoundedKnapsack(c), dyer.source, eta)) for c in constraints]
    return dyer, programs, paper.joint_count(dyer, programs)


@must_see(relaxed=10)
@given(problem=problems)
def test_dyer_rounding(seen, problem):
    """Theorem 4.3: containment, density, small weights, and a uniform source of small width."""
    n, constraints = problem.n, constraints_of(problem)
    dyer = paper.dyer_source(constraints)
    for constraint, relaxed in zip(constraints, dyer.relaxed, strict=True):
        assert accepted(constraint, 0, 0) <= accepted(relaxed, 0, 0)
        assert sum(relaxed.weights) + relaxed.capacity <= (n + 1) * (n * n + 1)
    support = set.intersection(*(accepted(relaxed, 0, 0) for relaxed in dyer.relaxed))
    count = len(solutions(problem))
    assert dyer.size == len(support) <= (n + 1) ** len(constraints) * count
    assert suffix_law(dyer.source, 0, 0) == dict.fromkeys(support, Fraction(1, len(support)))
    seen["relaxed"] += len(support) > count


@st.composite
def near_the_bound(draw):
    """In each row some items fill the capacity alone, beside a few that are rounded to nothing."""
    k, heavy, light = draw(st.integers(1, 2)), draw(st.integers(8, 16)), draw(st.integers(4, 6))
    b = draw(st.integers(10**6, 10**7))
    rows = []
    for j in range(k):
        own = [draw(st.integers(1, 3)) for _ in range(light)] + [b] * heavy
        rows.append([0] * len(own) * j + own + [0] * len(own) * (k - 1 - j))
    return [KnapsackProgram(row, b) for row in rows], (2**light + heavy) ** k


@must_see(within_a_factor_of_3=10)
@given(case=near_the_bound())
def test_dyers_density_near_its_bound(seen, case):
    """Theorem 4.3. A heavy item admits no other, so the count has a closed form."""
    constraints, count = case
    n, k, dyer = constraints[0].n, len(constraints), paper.dyer_source(constraints)
    assert count < dyer.size <= (n + 1) ** k * count < 2**n
    assert lemmas.dyer_reports(constraints, dyer.relaxed)[0].status == "holds"
    seen["within_a_factor_of_3"] += 3 * dyer.size > (n + 1) ** k * count


def test_dyer_rounding_at_the_corners():
    """Theorem 4.3, as erratum G4 reconstructs it."""
    assert dyer_rounding(KnapsackProgram((1000, 1), 1)) == KnapsackProgram((5, 4), 4)
    assert dyer_rounding(KnapsackProgram((0, 1), 0)) == KnapsackProgram((0, 5), 4)
    assert dyer_rounding(KnapsackProgram((0,), -1)).capacity == -1
    assert paper.dyer_source([KnapsackProgram((0, 1), -1)]) is None
    for corner in (KnapsackProgram((0, 1), 0), KnapsackProgram((1, 2), 1)):
        lemmas.check_dyer_weights(corner, dyer_rounding(corner))
    assert density(3, 2) == 16


def test_the_intersection_has_one_rejecting_state():
    both = AllKnapsacks([KnapsackProgram((2, 0), 1), KnapsackProgram((0, 3), 2)])
    assert set(suffix_counts(both, 0, both.start)[2]) == {(0, 0), (2, 3)}


@must_see(merged=10, overestimated=3)
@given(problem=problems, eta=coarse_etas)
def test_the_estimate(seen, problem, eta):
    """Theorem 1.2, with an eta so large that some estimates exceed the count (erratum G10)."""
    constraints, count = constraints_of(problem), len(solutions(problem))
    dyer, programs, joint = construct(constraints, eta)
    support = set(suffix_law(dyer.source, 0, 0))
    each = [accepted(program, 0, 0) & support for program in programs]
    assert joint == JointCount(len(support), len(set.intersection(*each)), list(map(len, each)))
    lower = paper.lower_bound(joint, problem.n, eta, density(problem.n, len(constraints)))
    assert lower <= count <= joint.accepted_by_all
    assert all_hold(lemmas.report(dyer, programs, constraints, eta, joint))
    seen["merged"] += any(program.merged for program in programs)
    seen["overestimated"] += joint.accepted_by_all > count


def test_each_of_the_three_lower_bounds_can_be_the_best():
    """Erratum G8, the union bound of erratum F3, and the density alone."""
    count = JointCount(mpz(100), mpz(80), [mpz(90), mpz(85)])
    assert paper.lower_bound(count, 2, mpq(1, 9), 9) == 80 - Fraction(19, 100) * 175
    assert paper.lower_bound(count, 1, mpq(1, 4), 2) == 50
    sparse = JointCount(mpz(100), mpz(40), [mpz(100), mpz(100)])
    assert paper.lower_bound(sparse, 1, mpq(1, 4), 9) == Fraction(100, 9)
    dense = JointCount(mpz(100), mpz(100), [mpz(100), mpz(100)])
    assert paper.lower_bound(dense, 2, mpq(1, 2), mpq(5, 4)) == 80
    assert paper.lower_bound(JointCount(mpz(9), mpz(6), [mpz(9)] * 2), 2, mpq(1, 2), 9) == 1
    tight = JointCount(mpz(12), mpz(7), [mpz(12)] * 2)
    assert paper.lower_bound(tight, 2, mpq(1, 20), 2) == 6
    assert paper.lower_bound(JointCount(mpz(0), mpz(6), [mpz(99)] * 2), 2, mpq(1), 3) == Fraction(
        6, 19
    )


@given(st.fractions("1/100", 9), st.integers(0, 9), st.integers(1, 4), st.integers(1, 50))
def test_the_last_eta_always_suffices(eps, n, k, estimate):
    """Theorem 1.2: whatever the counts, the union bound then gives the ratio 1 + eps."""
    etas = list(paper.etas_to_try(mpq(eps), n, k, density(n, k)))
    assert etas == sorted(set(etas), reverse=True)
    worst = JointCount(mpz(estimate), mpz(estimate), [mpz(10**9)] * k)
    assert estimate <= (1 + eps) * paper.lower_bound(worst, n, etas[-1], density(n, k))


def test_the_etas_are_halved():
    assert list(paper.etas_to_try(mpq(1), 2, 2, 9)) == [mpq(1, d) for d in (8, 16, 32, 38)]
    assert list(paper.etas_to_try(mpq(1), 1, 1, 5)) == [mpq(1, 3), mpq(1, 6)]


def why(lemma, eta=Fraction(1), **changes):
    dyer, programs, joint = construct(PAIR, mpq(eta))
    dyer, joint = (
        replace(dyer, **changes.get("dyer", {})),
        replace(joint, **changes.get("joint", {})),
    )
    return failure(lemmas.report(dyer, programs, PAIR, mpq(eta), joint), lemma)


def test_a_wrong_rounding_fails():
    """Theorem 4.3."""

    def relaxed(weights, capacity=9):
        return {"relaxed": [KnapsackProgram(weights, capacity), PAIR[1]]}

    assert (
        why("4.3", dyer=relaxed((2, 4, 1), 8)) == "that the capacity is n^2 fails at capacity = 8"
    )
    assert why("4.3", dyer=relaxed((3, 4, 1))) == (
        "containment fails at item = 0, weight = 30, rounded = 3"
    )
    assert why("4.3", dyer=relaxed((2, 3, 1))) == (
        "that rounding loses less than 1 fails at item = 1, weight = 50, rounded = 3"
    )
    for constraint, wrong in [((9, 2), (5, 3)), ((2, 1), (5, 3))]:
        bad = KnapsackProgram(constraint, constraint[1]), KnapsackProgram(wrong, 4)
        assert raised("4.3", lemmas.check_dyer_weights, *bad).startswith("that rounding loses less")
    heavy = KnapsackProgram((1000, 1), 1), KnapsackProgram((4000, 4), 4)
    assert raised("4.3", lemmas.check_dyer_weights, *heavy) == (
        "that an item too heavy stays so, by 1 fails at item = 0, weight = 1000, rounded = 4000"
    )
    assert why("4.3-exhaustive", dyer=relaxed((6, 4, 1))) == (
        "containment fails at constraint = 0, point = (1, 1, 0)"
    )


def test_a_rounding_that_adds_too_many_points_fails():
    """Theorem 4.3: one solution allows 4 points on 3 bits."""
    nothing_fits = [KnapsackProgram((1, 1, 1), 0)]
    lemmas.check_dyer_sets(nothing_fits, [KnapsackProgram((1, 1, 1), 1)])
    assert raised("4.3", lemmas.check_dyer_sets, nothing_fits, [KnapsackProgram((1, 1, 2), 2)]) == (
        "points <= (n + 1)^k solutions fails at points = 5, bound = 4"
    )


def test_a_wrong_source_or_count_fails():
    """Claim 2.4 and Theorem 1.2."""
    assert why("2.4", dyer={"source": uniform_source(3)}).startswith("that all are equally likely")
    encloses = "lower <= count <= estimate fails at"
    assert why("1.2-exhaustive", 0, joint={"accepted_by_all": 4}) == (
        f"{encloses} lower = 4, count = 5, estimate = 4"
    )
    assert why("1.2-exhaustive", 0, joint={"accepted_by_all": 6}) == (
        f"{encloses} lower = 6, count = 5, estimate = 6"
    )
    assert why("2.3", joint={"accepted_by_each": [5, 4]}).endswith("claimed = 4/5, recomputed = 1")


def test_the_bounds_that_the_report_passes_on():
    """Lemma 4.6 gets the 16 states of a capacity of 14, and nine bits are few enough to list."""
    constraints = [KnapsackProgram((15,) * 9, 14)]
    dyer, [program], joint = construct(constraints, mpq(1))
    reports = lemmas.report(
        dyer, [with_layer(program, 1, probes={0: [5]})], constraints, mpq(1), joint
    )
    assert failure(reports, "4.6").endswith("probes = 5, bound = 4")
    assert [report.id for report in reports if report.status != "holds"] == ["4.6"]

"""Section 4.2: each check fails on a broken object, with a witness."""

from fractions import Fraction
from unittest.mock import patch

import pytest

from proofs_as_tests.support import (
    HALF,
    VECTOR,
    failure,
    final,
    raised,
    tampered,
    with_layer,
)
from sharpknap import mpq
from sharpknap.lemmas import s4_monotone as lemmas
from sharpknap.paper.rounding import RoundedProgram
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource, uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from sharpknap.paper.s4_monotone import estimate, rounding_sequence

FAIR = uniform_source(5)
ROUNDED = final(rounding_sequence(RoundedKnapsack(VECTOR), FAIR, HALF))


def why(lemma, program=ROUNDED, source=FAIR, eta=HALF, claimed=Fraction(3, 4)):
    return failure(lemmas.report(program, source, eta, mpq(claimed), 19), lemma)


def described(**changes):
    return RoundedKnapsack(tampered(VECTOR, **changes), ROUNDED.layers)


def test_an_inconsistent_description_fails():
    """Definition 4.1."""
    between = "that states lie between the extremes fails at layer = 1, state ="
    assert why("4.1", described(extremes={(1,): (17, 0)})) == f"{between} 18"
    assert why("4.1", described(extremes={(1,): (18, 1)})) == f"{between} 0"
    for middle in (0, 18):
        exact = tampered(VECTOR, midpoint={(5, 18, 0): middle})
        assert raised("4.1", lemmas.check_description, exact, ROUNDED) == (
            "that a midpoint lies between fails at layer = 5, state = 0, worse_state = 18, "
            f"midpoint = {middle}"
        )
    assert why("4.1", described(accepts={(0,): False, (18,): True})) == (
        "that the worst accepts least fails at layer = 1, suffix = (0, 0, 0, 0)"
    )


def test_a_program_that_is_not_monotone_fails():
    """Definition 4.1: the sum 3 is rejected, and the sum 5 is not."""
    assert why("4.1-exhaustive", described(accepts={(3,): False})) == (
        "that A(worse_state) is within A(state) fails at layer = 2, state = 3, worse_state = 5, "
        "suffix = (0, 0, 0)"
    )


@pytest.mark.parametrize(("n", "status"), [(6, "violated"), (20, "not refuted")])
def test_the_theorem_never_holds_for_a_program_that_is_not_monotone(n, status):
    """Theorem 4.2 rests on Definition 4.1. This program accepts any number of ones but 2."""
    exact = tampered(KnapsackProgram((1,) * n, n), accepts={(2,): False})
    source = uniform_source(n)
    rounded = final(rounding_sequence(RoundedProgram(exact), source, HALF))
    reports = lemmas.report(rounded, source, HALF, estimate(rounded, source), n + 2)
    assert [report.status for report in reports if report.id in ("4.1", "4.2")] == [status] * 2


def test_broken_edges_fail():
    """Lemma 4.4, Lemma 4.5, and Theorem 4.2, which rests on them."""
    crossed = tampered(ROUNDED, step={(4, 0, 1): 18, (4, 7, 1): 0})
    assert why("4.4", crossed).startswith("that edges keep the order fails at layer = 4")
    assert why("4.4-exhaustive", crossed).startswith("that A(worse_state) is within A(state)")
    assert why("4.5", crossed).startswith("that edges are rounded up fails at layer = 4")
    assert why("4.5-exhaustive", with_layer(ROUNDED, 1, states=[6, 18])).startswith(
        "that no suffix"
    )
    assert why("2.1", tampered(ROUNDED, step={(4, 7, 1): 17})).endswith("target = 17")
    for program, eta, claimed, premise in [
        (ROUNDED, HALF, HALF, "2.3"),
        (tampered(ROUNDED, accepts={(0,): False}), HALF, mpq(0), "4.5"),
        (ROUNDED, mpq(0), mpq(3, 4), "4.7"),
    ]:
        [theorem] = [r for r in lemmas.report(program, FAIR, eta, claimed, 19) if r.id == "4.2"]
        assert (theorem.status, theorem.how) == ("violated", f"rests on {premise}")


def test_too_much_work_fails():
    """Lemma 4.6: in layer 4 of 5 fair bits, eta = 1/2 allows 3 breakpoints."""
    where = "fails at layer = 4, breakpoints = 4, eta = 1/2, least = 1/2"
    assert why("4.6", with_layer(ROUNDED, 4, probes={0: [2] * 4})).endswith(where)
    lemmas.check_work(with_layer(ROUNDED, 4, states=[0, 7, 8, 18]), FAIR, HALF, 19)
    wide = with_layer(ROUNDED, 4, states=[0, 7, 8, 9, 18])
    assert raised("4.6", lemmas.check_work, wide, FAIR, HALF, 19).endswith(where)
    assert why("4.6", with_layer(ROUNDED, 4, probes={0: [6]})).endswith("probes = 6, bound = 5")


def test_the_bound_on_breakpoints_uses_the_least_edges_and_all_source_states():
    """Lemma 4.6: two states share 40 breakpoints, and the rarest suffix has the chance 1/40."""
    source = SmallSpaceSource.from_rows(
        [[(HALF, 0, 1)], [(mpq(1, 4), 0, 0), (HALF, 0, 0)], [(mpq(9, 10), 0, 0)]]
    )
    wide = RoundedKnapsack(KnapsackProgram((1, 1, 1), 50)).keeping([range(40), [0], [0]])
    assert raised("4.6", lemmas.check_work, wide, source, mpq(1), 52).endswith(
        "layer = 1, breakpoints = 20, eta = 1, least = 1/40"
    )


def test_too_much_error_fails():
    """Lemma 4.7, Theorem 4.2, Theorem 1.6 and Corollary 1.7."""
    assert "layer = 3, state = 0, interval_end = 8" in why("4.7", eta=mpq(49, 100))
    assert why("4.7-exhaustive", eta=mpq(0)).endswith("probability = 3/4, bound = 1/2")
    claim = "truth <= estimate <= (1 + eta)^n truth fails at truth = 1/2,"
    assert why("4.2-exhaustive", eta=mpq(1, 20)) == f"{claim} estimate = 3/4, eta = 1/20"
    assert why("4.2-exhaustive", claimed=Fraction(1, 3)) == f"{claim} estimate = 1/3, eta = 1/2"
    lemmas.check_estimate(VECTOR, FAIR, mpq(1), mpq(16))
    raised("4.2", lemmas.check_estimate, VECTOR, FAIR, mpq(1), mpq(17))


def test_a_broken_source_fails():
    """Definition 2.2 and Claim 2.4."""
    short = SmallSpaceSource(({0: (Edge(0, HALF, 0),)}, *FAIR.layers[1:]))
    assert why("2.2", source=short).endswith("chances = (1/2)")
    with patch.object(lemmas, "uniform_over", lambda _: FAIR):
        assert why("2.4").startswith("that all are equally likely")

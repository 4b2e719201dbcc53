"""Section 3: each check fails on a broken program, with a witness."""

from unittest.mock import DEFAULT, patch

import pytest

from proofs_as_tests.support import (
    HALF,
    VECTOR,
    all_hold,
    failure,
    final,
    raised,
    tampered,
    with_layer,
)
from sharpknap import mpq
from sharpknap.lemmas import exhaustive
from sharpknap.lemmas import s3_knapsack as lemmas
from sharpknap.lemmas.definitions import Sums
from sharpknap.paper import s3_sampling
from sharpknap.paper.s2_sources import uniform_source
from sharpknap.paper.s3_knapsack import (
    KnapsackProgram,
    RoundedKnapsack,
    estimate,
    rounding_sequence,
)

ROUNDED = final(rounding_sequence(VECTOR, HALF))


def why(lemma, program, eta=HALF, claimed=24):
    return failure(lemmas.report(program, eta, claimed), lemma)


def test_an_edge_that_leaves_the_layers():
    """Definition 2.1."""
    assert "target = 17" in why("2.1", tampered(ROUNDED, step={(4, 7, 1): 17}))


def test_edges_that_cross():
    """Lemma 3.1."""
    crossed = tampered(ROUNDED, step={(4, 0, 1): 18, (4, 7, 1): 0})
    assert why("3.1", crossed) == (
        "that edges keep the order fails at layer = 4, state = 0, next_state = 7, label = 1, "
        "targets = (18, 0)"
    )
    assert why("3.1-exhaustive", crossed) == (
        "that A(worse_state) is within A(state) fails at layer = 4, state = 0, worse_state = 7, "
        "suffix = (1)"
    )


def test_states_out_of_order_or_accepting_in_the_wrong_order():
    """Lemma 3.1."""
    assert raised(
        "3.1", lemmas.check_monotone, VECTOR, tampered(ROUNDED, states={(5,): [18, 0]})
    ) == ("that states are listed in order fails at layer = 5, state = 18, next_state = 0")
    assert why("3.1", tampered(ROUNDED, accepts={(0,): False, (18,): True})) == (
        "that the better state accepts first fails at layer = 5, state = 0, next_state = 18"
    )


def test_a_linear_search():
    """Lemma 3.2: 19 states allow 5 probes."""
    assert all_hold(lemmas.report(with_layer(ROUNDED, 2, probes={0: [2, 5]}), HALF, 24))
    assert why("3.2", with_layer(ROUNDED, 2, probes={0: [2, 6]})) == (
        "probes <= log2 W fails at layer = 2, source_state = 0, probes = 6, bound = 5"
    )


@pytest.mark.parametrize(("capacity", "bound"), [(0, 2), (14, 4), (15, 5)])
def test_the_bound_on_probes(capacity, bound):
    """Lemma 3.2."""
    rounded = final(rounding_sequence(KnapsackProgram((1,), capacity), HALF))
    message = raised("3.2", lemmas.check_probes, with_layer(rounded, 1, probes={0: [9]}))
    assert message.endswith(f"bound = {bound}")


def test_an_edge_that_is_rounded_the_wrong_way():
    """Lemma 3.3."""
    lossy = tampered(ROUNDED, step={(4, 0, 1): 18})
    assert why("3.3", lossy) == (
        "that edges are rounded up fails at layer = 4, state = 0, label = 1, rounded = 18, "
        "exact = 11"
    )
    assert raised("3.3", exhaustive.check_contained, "3.3", VECTOR, lossy) == (
        "that no suffix is lost fails at layer = 0, state = 0, suffix = (0, 0, 0, 0, 1)"
    )
    assert why("3.3", tampered(ROUNDED, accepts={(0,): False})) == (
        "that accepting states accept fails at layer = 5, state = 0"
    )


def test_a_stage_that_loses_a_suffix():
    """Lemma 3.3: without the state 0, sums below 7 wrap round to the rejecting state."""
    assert why("3.3-exhaustive", with_layer(ROUNDED, 1, states=[6, 18])).startswith(
        "that no suffix is lost fails at layer = 0, state = 0, suffix = (0, 0, 0, 0, 0)"
    )
    assert why("3.4", with_layer(ROUNDED, 1, states=[6, 18])) == (
        "that the best state is kept fails at layer = 1, state = 6"
    )


def test_a_start_that_is_too_late():
    """Lemma 3.3."""
    late = type("Late", (RoundedKnapsack,), {"start": 1})(VECTOR, ROUNDED.layers)
    assert raised("3.3", lemmas.check_containment, VECTOR, late) == (
        "that the start is rounded up fails at layer = 0, state = 1"
    )


def test_rounding_that_is_too_coarse():
    """Lemma 3.4: in layer 3, the sum 0 has P = 3/4 and the sum 8 has P = 1/2."""
    assert why("3.4", ROUNDED, mpq(49, 100)) == (
        "P(state) <= (1 + eta) P(interval_end) fails at layer = 3, state = 0, interval_end = 8, "
        "source_state = 0, probability = 3/4, bound = 149/200"
    )
    assert why("3.4-exhaustive", ROUNDED, mpq(0)) == (
        "P <= (1 + eta)^(n - i) * (exact P) fails at layer = 0, state = 0, source_state = 0, "
        "probability = 3/4, bound = 1/2"
    )


def test_an_interval_ends_where_the_next_begins_whatever_the_midpoint_says():
    """Lemma 3.4: in layer 1 the interval of 0 ends at 1, where P has halved."""
    exact = KnapsackProgram((1,), 0)
    wide = RoundedKnapsack(KnapsackProgram((1, 1), 1)).keeping([[0, 2], [0, 2]])
    with patch.object(KnapsackProgram, "midpoint", lambda *_: None):
        assert "interval_end = 1" in raised("3.4", lemmas.check_error, wide.exact, wide, HALF)
        lemmas.check_error(exact, RoundedKnapsack(exact).keeping([[0, 1]]), HALF)


def test_ranks_that_are_only_tried_establish_nothing():
    """Theorem 3.5."""
    rounded = final(rounding_sequence(KnapsackProgram((1,) * 13, 2), HALF))
    reports = lemmas.report(rounded, HALF, estimate(rounded))
    assert [report.id for report in reports if report.status == "not refuted"] == ["3.5"]


def test_a_lost_rejecting_state():
    """Lemma 3.4."""
    broken = RoundedKnapsack(KnapsackProgram((1, 1), 1)).keeping([[0, 1, 2], [0]])
    assert why("3.4-exhaustive", broken, mpq(1, 10), 4).endswith("probability = 1, bound = 363/400")
    assert why("3.4", broken, mpq(9), 4) == (
        "P(state) <= (1 + eta) P(interval_end) fails at layer = 2, state = 0, interval_end = 2, "
        "source_state = 0, probability = 1, bound = 0"
    )


def test_an_edge_of_the_start_that_cheats():
    """Lemma 3.4: no rounding happens before layer 1, so the start gets no factor."""
    exact = KnapsackProgram((2,), 1)
    cheating = tampered(final(rounding_sequence(exact, HALF)), step={(0, 0, 1): 0})
    assert raised("3.4", lemmas.check_error, exact, cheating, mpq(5)).endswith(
        "layer = 0, state = 0, interval_end = 0, source_state = 0, probability = 1, bound = 1/2"
    )


def test_too_many_states():
    """The width bound: with eta = 1 the last layer but one may keep 3 states, and the last 2."""
    exact = KnapsackProgram((1, 1), 2)
    lemmas.check_width(RoundedKnapsack(exact).keeping([[0, 2, 3], [0, 3]]), mpq(1))
    claim = "(1 + eta)^(breakpoints - 2) <= 1 / least fails at"
    wide = RoundedKnapsack(exact).keeping([[0, 1, 2, 3], [0, 3]])
    assert raised("width", lemmas.check_width, wide, mpq(1)) == (
        f"{claim} layer = 1, breakpoints = 4, eta = 1, least = 1/2"
    )
    assert why(
        "width", with_layer(ROUNDED, 5, states=[0, 17, 18], probabilities={0: [1, 1, 0]})
    ) == (f"{claim} layer = 5, breakpoints = 3, eta = 1/2, least = 1")


def test_unranking_that_is_not_uniform():
    """Theorem 3.5."""
    with patch.object(lemmas, "unrank", lambda *_: [0] * 5):
        assert why("3.5", ROUNDED) == (
            "that ranks give strings in order fails at rank = 1, string = (0, 0, 0, 0, 0)"
        )
    assert raised("3.5", lemmas.check_unranking, ROUNDED, lambda _: [1] * 5) == (
        "that a rank gives an accepted string fails at rank = 0, string = (1, 1, 1, 1, 1)"
    )


@pytest.mark.parametrize(
    ("n", "capacity", "ranks"),
    [(12, 1, list(range(13))), (13, 1, [0, 1, 7, 12, 13]), (13, 0, [0]), (13, -1, [])],
)
def test_which_ranks_are_tried(n, capacity, ranks):
    """Theorem 3.5."""
    rounded, tried = final(rounding_sequence(KnapsackProgram((1,) * n, capacity), mpq(0))), []
    lemmas.check_unranking(rounded, lambda r: tried.append(r) or s3_sampling.unrank(rounded, r))
    assert tried == ranks


def test_a_wrong_estimate():
    """Theorem 1.1: the count is 16, and (1 + 1/20)^5 is below 24/16."""
    assert why("1.1", ROUNDED, claimed=23) == (
        "that the estimate is 2^n P(s) fails at claimed = 23, recomputed = 24"
    )
    ten_bits = final(rounding_sequence(KnapsackProgram((1,) * 10, 5), HALF))
    assert why("1.1", ten_bits, mpq(0), estimate(ten_bits)).startswith("count <= estimate")
    claim = "count <= estimate <= (1 + eta)^n count fails at count = 16,"
    assert why("1.1", ROUNDED, mpq(1, 20)) == f"{claim} estimate = 24, eta = 1/20"
    assert why("1.1", tampered(ROUNDED, accepts={(0,): False}), claimed=0) == (
        f"{claim} estimate = 0, eta = 1/2"
    )


def test_what_cannot_run_is_reported_as_skipped():
    for n, status in [(12, "holds"), (13, "skipped")]:
        rounded = final(rounding_sequence(KnapsackProgram((1,) * n, 2), HALF))
        reports = lemmas.report(
            with_layer(rounded, 1, probes={}, probabilities={}), HALF, estimate(rounded)
        )
        skipped = {r.id: r.how for r in reports if r.status != "holds"}
        assert skipped.pop("3.2") == "the program was not found by binary search"
        assert skipped.pop("3.5") == "the program stores no probabilities to sample by"
        assert skipped == {
            f"{lemma}-exhaustive": "too many inputs to list"
            for lemma in ("3.1", "3.3", "3.4")
            if status == "skipped"
        }


def test_every_pair_in_the_last_layer_is_looked_at():
    """Lemma 3.1: two states may accept alike, but the third may not accept more than the second."""
    three = with_layer(ROUNDED, 5, states=[0, 17, 18])
    lemmas.check_monotone(VECTOR, three)
    broken = tampered(three, accepts={(17,): False, (18,): True})
    assert raised("3.1", lemmas.check_monotone, VECTOR, broken).endswith(
        "state = 17, next_state = 18"
    )


def test_targets_are_compared_in_their_own_layer():
    """Lemma 3.1, for an order that differs from layer to layer."""
    reversed_at_the_end = tampered(VECTOR, precedes={(5, 0, 18): True})
    assert "layer = 4" in raised("3.1", lemmas.check_monotone, reversed_at_the_end, ROUNDED)


def test_a_false_accept_is_found_however_large_the_factor():
    """Lemma 3.4: only in the last layer is the exact probability 0."""
    exact = KnapsackProgram((1, 1), 1)
    lenient = tampered(exact, accepts={(2,): True})
    message = raised(
        "3.4", exhaustive.check_growth, "3.4", exact, lenient, uniform_source(2), mpq(9)
    )
    assert message.endswith("layer = 2, state = 2, source_state = 0, probability = 1, bound = 0")


@pytest.mark.parametrize("numbers", ["abc", "abb"])
def test_the_exhaustive_checks_visit_every_stage_once(numbers):
    labels, exact = [(0, 1)] * 5, Sums(VECTOR.weights, VECTOR.capacity)
    with patch.multiple(
        exhaustive, check_nested=DEFAULT, check_contained=DEFAULT, check_growth=DEFAULT
    ) as spies:
        exhaustive.stage_reports(numbers, ROUNDED, labels, lambda: "source", mpq(1))
    stages = [ROUNDED.stage(i) for i in range(6)]
    assert {name: [call.args for call in spy.call_args_list] for name, spy in spies.items()} == {
        "check_nested": [("a", exact, stage, labels) for stage in stages],
        "check_contained": [("b", stages[i + 1], stages[i], labels) for i in range(5)],
        "check_growth": [(numbers[2], exact, stages[i], "source", 2 ** (5 - i)) for i in range(6)],
    }


def test_which_inputs_are_few():
    bounds = ([63, 63], [63, 64], [0] * 12, [0] * 13)
    assert [exhaustive.few_inputs([range(u + 1) for u in us]) for us in bounds] == [
        True,
        False,
        True,
        False,
    ]


def test_rounding_up_is_judged_in_the_right_layers():
    """Lemma 3.3."""
    assert "layer = 4" in raised(
        "3.3", lemmas.check_containment, tampered(VECTOR, precedes={(5, 0, 11): True}), ROUNDED
    )
    assert "the start" in raised(
        "3.3", lemmas.check_containment, tampered(VECTOR, precedes={(0, 0, 0): True}), ROUNDED
    )
    rejecting = tampered(with_layer(ROUNDED, 5, states=[0, 17, 18]), accepts={(17,): False})
    assert raised("3.3", lemmas.check_containment, VECTOR, rejecting).endswith(
        "layer = 5, state = 17"
    )

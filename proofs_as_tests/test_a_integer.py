"""Appendix A: interval programs."""

from itertools import pairwise
from math import prod

from hypothesis import given

from proofs_as_tests.support import (
    HALF,
    accepted,
    all_hold,
    failure,
    final,
    program_of,
    raised,
    some_states,
    suffixes,
    tampered,
    walk,
    with_layer,
)
from sharpknap import mpq, mpz
from sharpknap.lemmas import a_integer as lemmas
from sharpknap.paper.a_integer import EdgeInterval, estimate, rounding_sequence, unrank
from sharpknap.paper.s3_knapsack import KnapsackProgram
from tests.support.brute_force import truth
from tests.support.evidence import must_see
from tests.support.strategies import coarse_etas, plain_knapsacks

cases = given(problem=plain_knapsacks("bounds", (2, 3)), eta=coarse_etas)
merging = must_see(merged=10)
ROUNDED = final(rounding_sequence(KnapsackProgram((2, 3), 12), (6, 4), HALF))
"""Layer 1 keeps 0 4 10 13, with 5, 3, 1 and 0 of the 5 suffixes. It counts 21, for 19 solutions."""


def stages(problem, eta, seen):
    programs = list(rounding_sequence(program_of(problem), problem.bounds, eta))[::-1]
    seen["merged"] += programs[0].merged
    return programs


@merging
@cases
def test_edges_are_intervals(seen, problem, eta):
    """Definition A.1: the end points describe every edge."""
    rounded = stages(problem, eta, seen)[0]
    for layer, u in enumerate(problem.bounds):
        for v in rounded.states(layer):
            edges = rounded.edges(layer, v)
            spelt_out = [w for low, high, w in edges for _ in range(low, high + 1)]
            assert spelt_out == [rounded.step(layer, v, k) for k in range(u + 1)]
            assert len({w for _, _, w in edges}) == len(edges)


@merging
@cases
def test_breakpoints_follow_the_rule(seen, problem, eta):
    """(A.1), by trying every state; and Lemma A.4's bounds on width and probes."""
    programs, bounds = stages(problem, eta, seen), problem.bounds
    for i in range(1, problem.n + 1):
        counts = [len(accepted(programs[i], i, v, bounds)) for v in range(problem.capacity + 2)]
        kept = [0]
        for v, count in enumerate(counts):
            if (1 + eta) * count < counts[kept[-1]]:
                kept.append(v)
        assert programs[0].states(i) == kept
        assert programs[0].counts(i) == [counts[v] for v in kept]
        assert (1 + eta) ** (len(kept) - 2) <= prod(u + 1 for u in bounds[i:])
        assert max(programs[0].layers[i].probes[0]) <= max((problem.capacity + 1).bit_length(), 2)


@merging
@cases
def test_monotonicity(seen, problem, eta):
    """Lemma A.2."""
    for program in stages(problem, eta, seen):
        for layer, u in enumerate(problem.bounds):
            states = some_states(program, layer)
            for v in states:
                targets = [program.step(layer, v, k) for k in range(u + 1)]
                assert targets == sorted(targets)
            for z in suffixes(problem.bounds, layer):
                ends = [walk(program, layer, v, z) for v in states]
                assert ends == sorted(ends)


@merging
@cases
def test_containment_and_error(seen, problem, eta):
    """Lemma A.3."""
    for i, (after, before) in enumerate(pairwise(stages(problem, eta, seen))):
        for layer in range(problem.n + 1):
            for v in some_states(after, layer):
                true, old, new = (
                    accepted(p, layer, v, problem.bounds) for p in (after.exact, before, after)
                )
                assert true <= old <= new
                assert len(new) <= (1 + eta) ** (problem.n - i) * len(true)


@must_see(merged=10, overestimated=10)
@cases
def test_the_estimate_and_its_samples(seen, problem, eta):
    """Theorem 1.3, Theorem 3.5 for integers, and that every runtime check passes."""
    rounded = stages(problem, eta, seen)[0]
    found, count = estimate(rounded), truth(problem)
    assert type(found) is mpz
    assert count <= found <= (1 + eta) ** problem.n * count
    inputs = sorted(accepted(rounded, 0, 0, problem.bounds))
    assert [tuple(unrank(rounded, rank)) for rank in range(found)] == inputs
    assert all_hold(lemmas.report(rounded, eta, found))
    seen["overestimated"] += found > count


def test_work_depends_on_the_logarithm_of_the_bounds():
    """Lemma A.4: x + y <= u has (u + 1)(u + 2) / 2 solutions."""
    u = 10**9
    rounded = final(rounding_sequence(KnapsackProgram((1, 1), u), (u, u), HALF))
    count = (u + 1) * (u + 2) // 2
    assert count <= estimate(rounded) <= count * 3 // 2
    assert rounded.width <= 53
    assert {r.status for r in lemmas.report(rounded, HALF, estimate(rounded))} == {
        "holds",
        "skipped",
    }


def why(lemma, program=ROUNDED, eta=HALF, claimed=21):
    return failure(lemmas.report(program, eta, claimed), lemma)


def with_edges(layer, v, *edges):
    listed = [EdgeInterval(*edge) for edge in edges]
    steps = {(layer, v, k): w for low, high, w in edges for k in range(low, high + 1)}
    return tampered(ROUNDED, edges={(layer, v): listed}, step=steps)


def test_wrong_intervals_fail():
    """Definition A.1."""
    covers = "that the intervals cover the labels once fails at layer = 1, state = 4"
    assert why("A.1", with_edges(1, 4, (0, 2, 0), (2, 4, 13))) == covers
    assert why("A.1", with_edges(1, 4, (1, 2, 0), (3, 4, 13))) == covers
    assert why("A.1", tampered(ROUNDED, step={(1, 4, 2): 13})) == (
        "that an interval leads to its target fails at layer = 1, state = 4, labels = (0, 2), "
        "target = 0"
    )
    astray = with_edges(1, 4, (0, 2, 0), (3, 3, 12), (4, 4, 13))
    assert raised("2.1", lemmas.check_intervals, astray).endswith("label = 3, target = 12")


def test_edges_out_of_order_fail():
    """Lemma A.2."""
    assert why("A.2", with_edges(1, 4, (0, 1, 13), (2, 4, 0))) == (
        "that labels keep the order fails at layer = 1, state = 4, label = 2"
    )
    overtaking = with_edges(1, 10, (0, 3, 0), (4, 4, 13))
    assert (
        why("A.2", overtaking)
        == "that states keep the order fails at layer = 1, state = 10, label = 3"
    )
    assert why("A.2-exhaustive", overtaking).endswith("state = 4, worse_state = 10, suffix = (3)")
    lemmas.check_monotone(with_edges(1, 10, (0, 0, 0), (1, 2, 0), (3, 4, 13)))


def test_lost_or_invented_inputs_fail():
    """Lemma A.3."""
    assert why("A.3", with_edges(1, 4, (0, 1, 0), (2, 4, 13))) == (
        "that edges are rounded up fails at layer = 1, state = 4, label = 2, "
        "rounded = 13, exact = 10"
    )
    assert why("A.3", eta=mpq(49, 100)).endswith(
        "layer = 1, state = 4, interval_end = 9, source_state = 0, "
        "probability = 3/5, bound = 149/250"
    )
    assert "probability = 4/5" in why("A.3", with_edges(1, 4, (0, 3, 0), (4, 4, 13)))
    assert why("A.3-exhaustive", eta=mpq(0)).endswith("probability = 3/5, bound = 19/35")
    assert why("A.3-exhaustive", with_layer(ROUNDED, 1, states=[4, 13])).startswith(
        "that no suffix"
    )


def test_too_much_work_fails():
    """Lemma A.4."""
    assert why("A.4", with_layer(ROUNDED, 1, probes={0: [5]})).endswith("probes = 5, bound = 4")
    fifteen_states = final(rounding_sequence(KnapsackProgram((1,), 14), (1,), HALF))
    assert why("A.4", with_layer(fifteen_states, 1, probes={0: [5]})).endswith("bound = 4")
    assert why("A.4", eta=mpq(2)).endswith("layer = 1, breakpoints = 4, eta = 2, least = 1/5")
    assert "layer = 2" in why("A.4", with_layer(ROUNDED, 2, states=[0, 1, 13]))


def test_a_wrong_estimate_fails():
    """Theorem 1.3."""
    message = "that the estimate counts what M^0 accepts fails at claimed = 19, recomputed = 21"
    assert why("1.3", claimed=19) == why("1.3-exhaustive", claimed=19) == message


def test_unranking_across_several_intervals():
    """Theorem 3.5: the start has four intervals of labels."""
    inputs = sorted(accepted(ROUNDED, 0, 0, (6, 4)))
    assert [tuple(unrank(ROUNDED, rank)) for rank in range(21)] == inputs

"""Section 3: the lemmas as properties, against brute force."""

from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import (
    HALF,
    VECTOR,
    accepted,
    all_hold,
    final,
    program_of,
    some_states,
    suffixes,
    walk,
)
from sharpknap import mpq, mpz
from sharpknap.lemmas.s3_knapsack import report
from sharpknap.paper import rounding, s3_knapsack, s3_sampling, s4_monotone
from sharpknap.paper.s2_sources import uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack, rounding_sequence
from tests.support.brute_force import truth
from tests.support.evidence import must_see
from tests.support.strategies import coarse_etas, plain_knapsacks

cases = given(problem=plain_knapsacks(sizes=(3, 6)), eta=coarse_etas)
merging = must_see(merged=10)


def stages(problem, eta, seen):
    """M^0, ..., M^n, so that M^i has the index i."""
    programs = list(rounding_sequence(program_of(problem), eta))[::-1]
    seen["merged"] += programs[0].merged
    return programs


@merging
@given(problem=plain_knapsacks(sizes=(0, 10)), eta=coarse_etas | st.just(mpq(0)))
def test_section_3_is_the_general_rounding_under_fair_bits(seen, problem, eta):
    """Breakpoints, probabilities and probes are the same in every stage."""
    exact, fair = program_of(problem), uniform_source(problem.n)
    own = list(rounding_sequence(exact, eta))
    assert own == list(s4_monotone.rounding_sequence(RoundedKnapsack(exact), fair, eta))
    seen["merged"] += own[-1].merged


def test_the_worked_example():
    """The vector of erratum G1."""
    assert [VECTOR.step(4, v, 1) for v in (6, 7, 8, 18)] == [17, 18, 18, 18]
    programs = list(rounding_sequence(VECTOR, HALF))
    assert [sorted(program.layers) for program in programs[:3]] == [[], [5], [4, 5]]
    rounded = programs[-1]
    assert [rounded.states(i) for i in range(1, 6)] == [
        [0, 6, 9, 13, 18],
        [0, 9, 11, 18],
        [0, 9, 18],
        [0, 7, 18],
        [0, 18],
    ]
    assert (s3_knapsack.estimate(rounded), rounded.width, rounded.merged) == (24, 5, True)
    assert [rounded.stage(i) for i in range(5, -1, -1)] == programs


@merging
@cases
def test_breakpoints_follow_the_rule(seen, problem, eta):
    """(3.1), by trying every state in turn where the construction searches."""
    programs = stages(problem, eta, seen)
    for i in range(1, problem.n + 1):
        counts = [len(accepted(programs[i], i, v)) for v in range(problem.capacity + 2)]
        kept, merged = [0], False
        for v, count in enumerate(counts):
            if (1 + eta) * count < counts[kept[-1]]:
                kept.append(v)
            merged |= count != counts[kept[-1]]
        layer = programs[0].layers[i]
        assert (layer.states, layer.merged) == (kept, merged)
        assert layer.probabilities == {0: [mpq(counts[v], 2 ** (problem.n - i)) for v in kept]}
        assert all(type(p) is mpq for p in layer.probabilities[0])


@merging
@cases
def test_monotonicity(seen, problem, eta):
    """Lemma 3.1, for states as erratum G3 reads it."""
    for program in stages(problem, eta, seen):
        for layer in range(problem.n + 1):
            for v, larger in pairwise(some_states(program, layer)):
                for z in suffixes([1] * problem.n, layer):
                    assert walk(program, layer, v, z) <= walk(program, layer, larger, z)


@given(problem=plain_knapsacks(), eta=coarse_etas)
def test_probes_are_logarithmic_and_truly_counted(problem, eta):
    """Lemma 3.2: the probes that are recorded are the evaluations that took place."""
    exact, probed = program_of(problem), []

    def probability(v):
        probed.append(v)
        return mpq(len(accepted(exact, 1, v)))

    for _, probes in rounding.breakpoints(exact, 1, probability, eta):
        assert probes == len(probed)
        assert probes <= 2 or 2 ** (probes - 1) <= problem.capacity + 1
        probed.clear()


def test_probes_depend_on_the_logarithm_of_the_weights():
    """Lemma 3.2, with 1000-bit weights."""
    exact = KnapsackProgram([a << 1000 for a in VECTOR.weights], VECTOR.capacity << 1000)
    rounded = final(rounding_sequence(exact, HALF))
    assert 1000 <= max(max(layer.probes[0]) for layer in rounded.layers.values()) <= 1005


@merging
@cases
def test_containment(seen, problem, eta):
    """Lemma 3.3."""
    for after, before in pairwise(stages(problem, eta, seen)):
        for layer in range(problem.n + 1):
            for v in some_states(after, layer):
                assert accepted(before, layer, v) <= accepted(after, layer, v)


@merging
@cases
def test_error(seen, problem, eta):
    """Lemma 3.4."""
    for i, program in enumerate(stages(problem, eta, seen)):
        for layer in range(problem.n + 1):
            for v in some_states(program, layer):
                bound = (1 + eta) ** (problem.n - i) * len(accepted(program.exact, layer, v))
                assert len(accepted(program, layer, v)) <= bound


@merging
@cases
def test_width(seen, problem, eta):
    """The width bound after (3.1)."""
    rounded = stages(problem, eta, seen)[0]
    for i in range(1, problem.n + 1):
        assert (1 + eta) ** (len(rounded.states(i)) - 2) <= 2 ** (problem.n - i)


@must_see(merged=10, overestimated=10)
@cases
def test_the_estimate(seen, problem, eta):
    """Theorem 1.1, and that every runtime check passes on the real construction."""
    rounded = stages(problem, eta, seen)[0]
    estimate, count = s3_knapsack.estimate(rounded), truth(problem)
    assert type(estimate) is mpz
    assert count <= estimate == len(accepted(rounded, 0, 0)) <= (1 + eta) ** problem.n * count
    assert all_hold(report(rounded, eta, estimate))
    seen["overestimated"] += estimate > count


def test_corner_cases_pass_every_check():
    for weights, capacity, count in [((), 0, 1), ((), -1, 0), ((2,), -1, 0), ((0, 0), 0, 4)]:
        rounded = final(rounding_sequence(KnapsackProgram(weights, capacity), HALF))
        assert s3_knapsack.estimate(rounded) == count
        assert rounded.width == (2 if weights and count else 1)
        assert all_hold(report(rounded, HALF, mpz(count)))


def test_the_chosen_eta():
    """Erratum G2; a problem without items is treated as one with a single item."""
    assert [rounding.eta_for(mpq(1), n) for n in (0, 1, 4)] == [HALF, HALF, mpq(1, 8)]


@merging
@cases
def test_unranking(seen, problem, eta):
    """Theorem 3.5: ranks list the accepted strings once each, so a uniform rank is uniform."""
    rounded = stages(problem, eta, seen)[0]
    strings = sorted(accepted(rounded, 0, 0))
    assert [tuple(s3_sampling.unrank(rounded, rank)) for rank in range(len(strings))] == strings


def test_rejection_returns_the_first_solution():
    """Theorem 3.5."""
    assert s3_sampling.until_solution(next, lambda x: x % 2 == 0, iter([1, 3, 8, 10])) == 8

"""Section 4.2: monotone programs under small-space sources."""

from itertools import pairwise, product

from hypothesis import given

from proofs_as_tests.support import (
    accepted,
    all_hold,
    final,
    program_of,
    some_states,
    suffix_law,
)
from sharpknap import mpq
from sharpknap.lemmas import s4_monotone as lemmas
from sharpknap.paper import s2_sources, s3_sampling
from sharpknap.paper.s2_sources import small_space
from sharpknap.paper.s3_knapsack import RoundedKnapsack
from sharpknap.paper.s4_monotone import estimate, rounding_sequence
from tests.support.branches import distribution, normalised
from tests.support.brute_force import fraction, mass, truth
from tests.support.evidence import must_see
from tests.support.strategies import (
    coarse_etas,
    plain_knapsacks,
)

cases = given(problem=plain_knapsacks("source", (3, 6)), eta=coarse_etas)
merging = must_see(merged=10)


def stages(problem, eta, seen):
    source = small_space(problem.source, problem.n)
    programs = list(rounding_sequence(RoundedKnapsack(program_of(problem)), source, eta))[::-1]
    seen["merged"] += programs[0].merged
    return programs, source


def chance(program, layer, v, law):
    return sum(law.get(z, 0) for z in accepted(program, layer, v))


@merging
@cases
def test_breakpoints_follow_the_rule(seen, problem, eta):
    """(4.1): the union over u of what a scan of all states keeps, and the rejecting state."""
    programs, source = stages(problem, eta, seen)
    for i in range(1, problem.n + 1):
        sets = [accepted(programs[i], i, v) for v in range(problem.capacity + 2)]
        union = {problem.capacity + 1}
        for u in source.states(i):
            law, kept = suffix_law(source, i, u), [0]
            chances_u = [sum(law.get(z, 0) for z in suffixes) for suffixes in sets]
            for v, p in enumerate(chances_u):
                if (1 + fraction(eta)) * p < chances_u[kept[-1]]:
                    kept.append(v)
            union.update(kept)
            assert len(programs[0].layers[i].probes[u]) == len(kept)
        assert programs[0].states(i) == sorted(union)


@merging
@cases
def test_every_stage_is_monotone(seen, problem, eta):
    """Definition 4.1 and Lemma 4.4."""
    for program in stages(problem, eta, seen)[0]:
        for layer in range(problem.n + 1):
            sets = [accepted(program, layer, v) for v in some_states(program, layer)]
            assert all(worse <= better for better, worse in pairwise(sets))


@merging
@cases
def test_containment(seen, problem, eta):
    """Lemma 4.5."""
    for after, before in pairwise(stages(problem, eta, seen)[0]):
        for layer in range(problem.n + 1):
            for v in some_states(after, layer):
                assert accepted(before, layer, v) <= accepted(after, layer, v)


@merging
@cases
def test_work(seen, problem, eta):
    """Lemma 4.6, as repaired: breakpoints and probes."""
    programs, source = stages(problem, eta, seen)
    for i, layer in programs[0].layers.items():
        for u, probes in layer.probes.items():
            least = min(suffix_law(source, i, u).values())
            assert (1 + fraction(eta)) ** (len(probes) - 2) * least <= 1
            assert max(probes) <= max((problem.capacity + 1).bit_length(), 2)


@merging
@cases
def test_error(seen, problem, eta):
    """Lemma 4.7."""
    programs, source = stages(problem, eta, seen)
    for layer in range(problem.n + 1):
        for u in source.states(layer):
            law = suffix_law(source, layer, u)
            for i, program in enumerate(programs):
                factor = (1 + fraction(eta)) ** (problem.n - i)
                for v in some_states(program, layer)[:3]:
                    assert chance(program, layer, v, law) <= factor * chance(
                        program.exact, layer, v, law
                    )


@must_see(merged=10, overestimated=8)
@cases
def test_the_estimate(seen, problem, eta):
    """Theorem 4.2 and Theorem 1.6, and that every runtime check passes."""
    (rounded, *_), source = stages(problem, eta, seen)
    found, true = estimate(rounded, source), truth(problem)
    assert type(found) is mpq
    assert true <= found <= (1 + eta) ** problem.n * mpq(true)
    assert all_hold(lemmas.report(rounded, source, eta, found, problem.capacity + 2))
    seen["overestimated"] += found > true


@must_see(merged=10)
@given(problem=plain_knapsacks("cardinality", (4, 7)), eta=coarse_etas)
def test_fixed_hamming_weight(seen, problem, eta):
    """Corollary 1.7."""
    source = s2_sources.hamming_source(problem.n, min(problem.cardinality, problem.n))
    rounded = final(rounding_sequence(RoundedKnapsack(program_of(problem)), source, eta))
    strings = sum(sum(x) == problem.cardinality for x in product((0, 1), repeat=problem.n))
    count = truth(problem)
    assert count <= estimate(rounded, source) * strings <= (1 + eta) ** problem.n * count
    seen["merged"] += rounded.merged


@merging
@cases
def test_drawing_from_the_rounded_program(seen, problem, eta):
    """Theorem 3.5 under a source: exactly the source, given that M^0 accepts."""
    (rounded, *_), source = stages(problem, eta, seen)
    expected = {x: mass(problem.source, x) for x in accepted(rounded, 0, 0)}
    if any(expected.values()):
        found = distribution(lambda random: s3_sampling.draw_accepted(rounded, source, random))
        assert found == normalised(expected)

"""Section 4.2: monotone programs under small-space sources."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import (
    HALF,
    VECTOR,
    accepted,
    all_hold,
    failure,
    final,
    program_of,
    raised,
    some_states,
    suffix_law,
    tampered,
    with_layer,
)
from sharpknap import InputError, MarkovSource, ProductSource, mpq
from sharpknap.lemmas import s4_monotone as lemmas
from sharpknap.paper import s2_sources, s3_sampling, s4_classes
from sharpknap.paper.rounding import RoundedProgram
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource, small_space, uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from sharpknap.paper.s4_monotone import estimate, rounding_sequence
from tests.support.branches import distribution, normalised
from tests.support.brute_force import dot, fraction, mass, truth
from tests.support.evidence import must_see
from tests.support.strategies import (
    chances,
    coarse_etas,
    knapsacks,
    lists_of,
    plain_knapsacks,
)

cases = given(problem=plain_knapsacks("source", (3, 6)), eta=coarse_etas)
merging = must_see(merged=10)
FAIR = uniform_source(5)
ROUNDED = final(rounding_sequence(RoundedKnapsack(VECTOR), FAIR, HALF))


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


def assert_approximated(program, source, eta, true, states):
    rounded = final(rounding_sequence(RoundedProgram(program), source, eta))
    found = estimate(rounded, source)
    assert true <= found <= (1 + eta) ** program.n * mpq(true)
    assert all_hold(lemmas.report(rounded, source, eta, found, states))
    return rounded


@must_see(merged=10)
@given(problem=knapsacks("source", relations=("<=",), sizes=(2, 6)), eta=coarse_etas)
def test_halfspaces_of_any_sign(seen, problem, eta):
    """Theorem 4.2 for halfspaces."""
    program = s4_classes.HalfspaceProgram(problem.weights, problem.capacity)
    source, states = small_space(problem.source, problem.n), sum(map(abs, program.weights)) + 1
    seen["merged"] += assert_approximated(program, source, eta, truth(problem), states).merged
    for layer in range(problem.n + 1):
        sums = [dot(program.weights[:layer], x) for x in product((0, 1), repeat=layer)]
        assert program.extremes(layer) == (max(sums), min(sums))


@st.composite
def groupings(draw, smallest=1):
    """Disjoint groups of the variables 0 to 5, and their chances."""
    order, groups = list(draw(st.permutations(range(6)))), []
    while order and draw(st.integers(0, 4)):
        size = draw(st.integers(smallest, 3))
        groups, order = [*groups, order[:size]], order[size:]
    return groups, draw(lists_of(chances, 6))


@given(groupings(smallest=0), lists_of(st.integers(0, 1), 6), coarse_etas)
def test_read_once_dnfs(grouping, wanted, eta):
    """Theorem 4.2 for read-once DNFs."""
    (groups, p), strings = grouping, list(product((0, 1), repeat=6))
    program = s4_classes.DnfProgram([{i: wanted[i] for i in group} for group in groups])
    holds = [x for x in strings if any(all(x[i] == wanted[i] for i in group) for group in groups)]
    assert accepted(program, 0, program.start) == {
        tuple(x[i] for i in program.variables) for x in holds
    }
    source = s2_sources.product_source(mpq(p[i]) for i in program.variables)
    assert_approximated(program, source, eta, sum(mass(ProductSource(p), x) for x in holds), 3)


@given(groupings(smallest=0), st.data(), st.integers(-9, 15), coarse_etas)
def test_read_once_threshold_functions(grouping, data, threshold, eta):
    """Theorem 4.2 for read-once polynomial threshold functions."""
    groups, p = grouping
    monomials = [(data.draw(st.integers(-6, 9)), group) for group in groups]
    true = sum(
        mass(ProductSource(p), x)
        for x in product((0, 1), repeat=6)
        if sum(c * prod(x[i] for i in group) for c, group in monomials) >= threshold
    )
    program, source = s4_classes.threshold_function(monomials, threshold, list(map(mpq, p)))
    assert_approximated(program, source, eta, true, 10 * len(groups) + 1)


def test_a_variable_is_read_once_and_has_a_probability():
    with pytest.raises(InputError, match=r"^variable 1 is read twice$"):
        s4_classes.DnfProgram([{0: 1, 1: 1}, {1: 0}])
    for variable in (-1, 1):
        with pytest.raises(InputError, match=rf"^variable {variable} has no probability$"):
            s4_classes.threshold_function([(1, [variable])], 1, [HALF])


@dataclass(frozen=True)
class LongRun:
    """A user's own program: accepts a run of four ones. A state is that run so far, as text."""

    n: int
    start = ""

    def step(self, layer, state, label):
        return state if len(state) == 4 else (state + "1") * label

    def accepts(self, state):
        return len(state) == 4

    def extremes(self, layer):
        return "", "1" * min(layer, 4)

    def precedes(self, layer, u, v):
        assert max(len(u), len(v)) <= layer
        return len(u) < len(v)

    def midpoint(self, layer, u, v):
        assert len(v) <= layer
        return "1" * ((len(u) + len(v)) // 2) if len(v) - len(u) > 1 else None


def test_a_program_that_is_no_knapsack():
    """Theorem 4.2 needs only the implicit description."""
    stated, strings = MarkovSource("1/2", "1/4", "9/10"), product((0, 1), repeat=9)
    true = sum(mass(stated, x) for x in strings if "1111" in "".join(map(str, x)))
    rounded = assert_approximated(LongRun(9), small_space(stated, 9), mpq(1, 5), true, 5)
    assert rounded.merged
    assert estimate(rounded, small_space(stated, 9)) > true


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

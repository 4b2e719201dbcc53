"""Section 2: programs and sources."""

from fractions import Fraction
from itertools import permutations, product
from math import comb

from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import HALF, VECTOR, accepted, final, raised, suffix_law, tampered
from sharpknap import mpq
from sharpknap.lemmas import s2_preliminaries as lemmas
from sharpknap.paper import s2_programs, s2_sources, s3_knapsack
from sharpknap.paper.s2_programs import ExplicitProgram
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource, product_source, uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram
from tests.support.branches import distribution
from tests.support.brute_force import mass
from tests.support.strategies import lists_of, sources

ROUNDED = final(s3_knapsack.rounding_sequence(VECTOR, HALF))
AT_MOST_ONE = KnapsackProgram((1, 1), 1)


def programs(n):
    edges = st.tuples(st.integers(0, 2), st.integers(0, 2))
    layers = lists_of(lists_of(edges, 3).map(tuple), n).map(tuple)
    return st.builds(ExplicitProgram, layers, lists_of(st.booleans(), 3).map(tuple))


sizes = st.shared(st.integers(0, 5))
any_programs, any_sources = sizes.flatmap(programs), sizes.flatmap(sources)


@given(any_programs, st.data())
def test_notation(program, data):
    """Definition 2.1: A_M and P_M, from any state."""
    layer, state = data.draw(st.integers(0, program.n)), data.draw(st.integers(0, 2))
    expected = accepted(program, layer, state)
    assert set(s2_programs.accepted_suffixes(program, layer, state)) == expected
    probability = s2_programs.acceptance_probability(program, layer, state)
    assert type(probability) is mpq
    assert probability == Fraction(len(expected), 2 ** (program.n - layer))


@given(any_programs, any_programs)
def test_an_intersection_accepts_what_both_do(first, second):
    both = s2_programs.Intersection([first, second])
    assert accepted(both, 0, both.start) == accepted(first, 0, 0) & accepted(second, 0, 0)


@given(sizes, any_sources, st.data())
def test_each_source_has_its_distribution(n, stated, data):
    """Definition 2.2: product, symmetric, Markov and layered sources, complemented or not."""
    flipped = data.draw(lists_of(st.booleans(), n))
    source = s2_sources.small_space(stated, n).complemented(flipped)
    lemmas.check_source(source)
    strings = {x: mass(stated, x) for x in product((0, 1), repeat=n)}
    expected = {tuple(map(int.__xor__, x, flipped)): p for x, p in strings.items() if p}
    assert suffix_law(source, 0, 0) == expected == distribution(source.draw)
    assert source.support_sizes()[0] == {0: len(expected)}
    assert source.states(n) == [0]


def test_the_hamming_source_is_uniform_and_narrow():
    """Corollary 1.7: its source has width at most r + 1."""
    for n in range(6):
        for r in range(n + 1):
            source = s2_sources.hamming_source(n, r)
            strings = [x for x in product((0, 1), repeat=n) if sum(x) == r]
            assert suffix_law(source, 0, 0) == dict.fromkeys(strings, Fraction(1, comb(n, r)))
            assert source.width == max([1, *(min(i, n - i, r, n - r) + 1 for i in range(n))])


def test_a_suffix_is_drawn_from_the_state_given():
    source = s2_sources.hamming_source(4, 2)
    assert distribution(lambda random: source.draw(random, 2, 1)) == suffix_law(source, 2, 1)


@given(any_programs, any_sources)
def test_dynamic_programming_is_exact(program, stated):
    """Claim 2.3."""
    probability = s2_sources.probability_under(program, s2_sources.small_space(stated, program.n))
    assert type(probability) is mpq
    assert probability == sum(mass(stated, x) for x in accepted(program, 0, 0))


@given(any_programs)
def test_the_accepted_inputs_are_a_small_space_source(program):
    """Claim 2.4, and erratum G5 for a program that accepts nothing."""
    inputs, source = accepted(program, 0, 0), s2_sources.uniform_over(program)
    if not inputs:
        assert source is None
        return
    assert suffix_law(source, 0, 0) == dict.fromkeys(inputs, Fraction(1, len(inputs)))
    assert source.width <= program.width == 3
    lemmas.check_uniform(program, source)


def test_a_malformed_program_fails():
    """Definition 2.1."""
    two_starts = tampered(ROUNDED, states={(0,): [0, 1]})
    assert raised("2.1", lemmas.check_program, two_starts) == (
        "that layer 0 is the start fails at states = (0, 1)"
    )
    astray = tampered(ROUNDED, step={(4, 7, 1): 17})
    assert raised("2.1", lemmas.check_program, astray) == (
        "that edges end in the next layer fails at layer = 4, state = 7, label = 1, target = 17"
    )
    assert raised("2.1", lemmas.values_under, astray, uniform_source(5)) == (
        "that edges end in the next layer fails at target = 17"
    )


def test_a_malformed_source_fails():
    """Definition 2.2."""

    def why(*edges):
        return raised("2.2", lemmas.check_source, SmallSpaceSource(({0: edges},)))

    where = "fails at layer = 0, source_state = 0"
    distributed = f"that edges have a distribution {where}, chances ="
    assert why(Edge(0, HALF, 0), Edge(1, mpq(1, 3), 0)) == f"{distributed} (1/2, 1/3)"
    assert why(Edge(0, mpq(1), 0), Edge(1, mpq(0), 0)) == f"{distributed} (1, 0)"
    once = f"that each label leads to the next layer, once {where}"
    assert why(Edge(0, HALF, 0), Edge(1, HALF, 7)) == once
    assert why(Edge(1, HALF, 0), Edge(1, HALF, 0)) == once


def test_a_wrong_probability_fails():
    """Claim 2.3."""
    lemmas.check_probability(ROUNDED, uniform_source(5), mpq(3, 4))
    assert raised("2.3", lemmas.check_probability, ROUNDED, uniform_source(5), HALF) == (
        "that this is the acceptance probability fails at claimed = 1/2, recomputed = 3/4"
    )


def test_a_source_that_is_not_uniform_fails():
    """Claim 2.4."""

    def why(source, program=AT_MOST_ONE):
        return raised("2.4", lemmas.check_uniform, program, source)

    assert why(product_source([mpq(1)] * 2)) == (
        "that the source emits only accepted inputs fails at state = 2"
    )
    assert why(product_source([mpq(0)] * 2)) == (
        "that all are equally likely fails at chance = 1, inputs = 3"
    )
    everything = KnapsackProgram((0, 0), 0)
    assert why(s2_sources.hamming_source(2, 1), everything) == (
        "that the source is no wider fails at source = 2, program = 1"
    )


def test_uniformity_looks_at_the_likeliest_and_the_least_likely_string():
    """Claim 2.4: here two strings have the right chance, and all end in the same state."""
    program = ExplicitProgram((((0, 1),), ((0, 0), (0, 0))), (True,))
    for last in permutations([(HALF, 0, 0), (mpq(1, 4), 0, 0)]):
        source = SmallSpaceSource.from_rows([[(HALF, 0, 1)], last])
        assert raised("2.4", lemmas.check_uniform, program, source).startswith(
            "that all are equally"
        )

"""Each false statement of the paper: a counterexample to the print, and the repair on that case.

The printed versions are written out here, since the package has only the repaired ones.
"""

from fractions import Fraction
from itertools import combinations, pairwise, product
from math import comb, prod
from random import Random

from proofs_as_tests.support import HALF, accepted, final, walk
from sharpknap import Knapsack, MultiKnapsack, ProductSource, Table, count, mpq
from sharpknap.lemmas import a_integer as integer_lemmas
from sharpknap.lemmas import b_source as source_lemmas
from sharpknap.lemmas import s4_monotone as monotone_lemmas
from sharpknap.paper import a_integer, b_tables, s3_knapsack, s4_classes, s4_monotone, s6_learning
from sharpknap.paper.b_source import Margins, TableSource
from sharpknap.paper.rounding import eta_for
from sharpknap.paper.s2_sources import probability_under, product_source, uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from sharpknap.paper.s4_dyer import dyer_rounding
from sharpknap.paper.s6_distances import Membership
from sharpknap.paper.s6_representatives import TruthTable, halfspace_representatives
from tests.support.brute_force import mass, truth


def count_by_rule(exact, starts_interval):
    """Round layers n - 1 down to 1 by a rule on (P(v), P of the last breakpoint), and count."""
    program = RoundedKnapsack(exact).keeping([[0, exact.capacity + 1]] * exact.n)
    for layer in range(exact.n - 1, 0, -1):
        counts = [len(accepted(program, layer, v)) for v in range(exact.capacity + 2)]
        kept = [0]
        for v in range(1, len(counts)):
            if starts_interval(counts[v], counts[kept[-1]]):
                kept.append(v)
        layers = range(1, exact.n + 1)
        program = program.keeping([kept if i == layer else program.states(i) for i in layers])
    return len(accepted(program, 0, 0))


def test_f1_as_printed_the_rejecting_state_is_lost():
    assert count_by_rule(KnapsackProgram((1, 1), 0), lambda p, last: 0 < p * 101 <= last * 100) == 2


def test_f1_repaired():
    assert count(Knapsack((1, 1), 0), method="paper").upper == truth(Knapsack((1, 1), 0)) == 1


def test_g1_the_two_printed_rules_differ_and_the_strict_one_is_used():
    exact = KnapsackProgram((1, 1), 1)
    assert count_by_rule(exact, lambda p, last: 2 * p <= last) == 3
    assert count_by_rule(exact, lambda p, last: 2 * p < last) == 4
    assert s3_knapsack.estimate(final(s3_knapsack.rounding_sequence(exact, mpq(1)))) == 4


def steep():
    weights = [1, 2, 4, 8, 16] * 2
    source = product_source(mpq(128**a, 128**a + 1) for a in weights)
    unrounded = RoundedKnapsack(KnapsackProgram(weights, 31))
    return final(s4_monotone.rounding_sequence(unrounded, source, mpq(1))), source


def test_f2_as_printed_the_width_is_exceeded():
    positive = [p for p in steep()[0].layers[5].probabilities[0] if p]
    assert len(positive) == 32 > 2 * 10


def test_f2_repaired():
    program, source = steep()
    assert 2 ** (program.width - 2) <= (128**16 + 1) ** 10
    monotone_lemmas.check_work(program, source, mpq(1), 33)


def test_f2_no_narrower_program_exists():
    """Prefixes that share a state accept the same suffixes, and one such string outweighs all."""
    b, odds = 31, 128
    solutions = sum(odds ** (s + t) for s in range(b + 1) for t in range(b + 1 - s))
    assert all(odds ** (t + b - s) > solutions for s, t in combinations(range(b + 1), 2))


def test_f3_as_printed_the_estimate_is_a_lower_bound():
    problem = MultiKnapsack([(2, 2)], [3])
    assert count(problem, method="paper", eta=1).upper == 4 > truth(problem) == 3


def test_f3_repaired():
    share = mpq(1, 3) / 3
    answer = count(MultiKnapsack([(2, 2)], [3]), method="paper", eta=eta_for(share, 2))
    assert answer.lower <= 3 <= answer.upper <= mpq(4, 3) * answer.lower


def two_bits():
    return final(a_integer.rounding_sequence(KnapsackProgram((1, 1), 0), (1, 1), HALF))


def test_f4_as_printed_a_probability_is_too_small():
    assert two_bits().layers[1].probabilities[0][0] == HALF < Fraction(1, 1**2)


def test_f4_repaired():
    assert two_bits().layers[1].probabilities[0][0] >= Fraction(1, (1 + 1) ** 2)
    integer_lemmas.check_work(two_bits(), HALF)


def sizes(margins):
    tables = source_lemmas.all_tables(margins)
    return TableSource(margins).size, sum(map(margins.admits, tables))


def test_f5_as_printed_s_is_too_large():
    for margins, expected in [
        (Margins((1, 3), (4,)), (2, 1)),
        (Margins((100, 100), (100, 100)), (3365, 101)),
        (Margins.of_table((3, 5), (4, 4)), (5, 4)),
    ]:
        relaxed, fitting = sizes(margins)
        assert (relaxed, fitting) == expected
        assert relaxed > len(margins.columns) ** len(margins.rows) * fitting


def test_f5_repaired():
    for rows, columns in [((1, 3), (4, 0)), ((100, 100), (100, 100, 0)), ((3, 5), (4, 4))]:
        margins = Margins.of_table(rows, columns)
        relaxed, fitting = sizes(margins)
        assert fitting == truth(Table(rows, columns))
        assert relaxed <= (len(margins.columns) + 1) ** 2 * fitting


def test_f6_as_printed_the_union_bound_is_too_large_and_not_all_of_s_is_accepted():
    m = n = 2
    assert (
        m * ((1 + Fraction(1, m * n ** (m + 1))) ** n - 1) == Fraction(33, 128) > Fraction(1, n**m)
    )
    source = TableSource(Margins((1, 3), (4,)))
    assert ((0, 4),) in source_lemmas.tables_of_s(source.margins)
    second_row = final(b_tables.rounding_sequence(source, 1, HALF))
    assert not second_row.accepts(walk(second_row, 0, 0, [4]))


def test_f6_repaired():
    m = n = 2
    assert m * ((1 + eta_for(mpq(1, m * (n + 1) ** m), n)) ** n - 1) <= mpq(1, (n + 1) ** m)


def test_f7_as_printed_the_base_case_and_the_final_formula_are_wrong():
    source = TableSource(Margins((1, 1), (1, 1)))
    deltas = [{z: size for z, _, size in cells} for cells in source.cells]

    def printed_f(k, t):
        if k == 2:
            return deltas[1].get(t, 0)
        return sum(
            size * printed_f(k + 1, (t[0] + z[0], t[1] + z[1])) for z, size in deltas[k].items()
        )

    assert printed_f(0, (0, 0)) == 0 != len(source_lemmas.tables_of_s(source.margins))
    one_cell = TableSource(Margins((3, 3), (1,)))
    assert Fraction(one_cell.f[1][0], one_cell.f[0][0]) == Fraction(1, 2)


def test_f7_repaired():
    assert TableSource(Margins((1, 1), (1, 1))).size == 2
    assert TableSource(Margins((3, 3), (1,))).cell_probabilities(0, 0) == {(0, 0): 1}


def test_f8_as_printed_intervals_overlap_a_column_is_skipped_and_edges_are_shifted():
    def closed(z):
        return [y for y in (0, 1) if Fraction(z, 2) <= y <= Fraction(z + 1, 2)]

    cells = product(range(3), repeat=2)
    assert sum(y + w == 1 for z, t in cells for y in closed(z) for w in closed(t)) == 4 != 2
    source = TableSource(Margins((2, 2), (1, 1)))
    assert sum(cell.size * source.f[2][0] for cell, _ in source.moves(0, 0)) == 2 != 4
    breakpoints = [0, 3]
    assert [w for before, w in pairwise(breakpoints) if before <= 0 < w] == [3]


def test_f8_repaired():
    assert sum(cell.size for cell in TableSource(Margins((1, 1), (1,))).cells[0]) == 2
    source = TableSource(Margins((2, 2), (1, 1)))
    programs = [final(b_tables.rounding_sequence(source, row, HALF)) for row in (0, 1)]
    assert b_tables.JointRecursion(source, programs).count().accepted_by_all == 4
    assert programs[0].edges(1, 0, 0, 0) == [(0, 0, 0)]


MONOMIALS = [
    (4, [0]),
    (1, [1, 2]),
    (5, [3, 4]),
    (6, [5, 6]),
    (8, [7, 8]),
    (9, [9, 10]),
    (10, [11, 12]),
]


def threshold_function(x):
    return sum(c * prod(x[i] for i in variables) for c, variables in MONOMIALS) >= 19


def has_monotone_order(f, n, in_index_order=False):
    """Search the sets of variables read so far for a chain whose restrictions are all nested."""
    strings = list(product((0, 1), repeat=n))
    zero_at = [sum(1 << s for s, x in enumerate(strings) if not x[i]) for i in range(n)]

    def restricted(g, i):
        shift = 1 << (n - 1 - i)
        return [half | half << shift for half in (g & zero_at[i], g >> shift & zero_at[i])]

    level = {frozenset(): {sum(1 << s for s, x in enumerate(strings) if f(x))}}
    for depth in range(n):
        level = {
            read | {i}: {half for g in restrictions for half in restricted(g, i)}
            for read, restrictions in level.items()
            for i in ([depth] if in_index_order else set(range(n)) - read)
        }
        level = {
            read: found
            for read, found in level.items()
            if all(g & h in (g, h) for g, h in combinations(found, 2))
        }
    return bool(level)


def test_f9_as_printed_these_classes_are_not_monotone():
    def dnf(x):
        return x[0] & x[2] | x[1] & x[3]

    assert not has_monotone_order(dnf, 4, in_index_order=True)
    assert has_monotone_order(dnf, 4)
    assert not has_monotone_order(threshold_function, 13)


def test_f9_repaired():
    dnf = s4_classes.DnfProgram([{0: 1, 2: 1}, {1: 1, 3: 1}])
    assert probability_under(dnf, uniform_source(4)) == Fraction(7, 16)
    expected = Fraction(sum(map(threshold_function, product((0, 1), repeat=13))), 2**13)
    assert probability_under(*s4_classes.threshold_function(MONOMIALS, 19, [HALF] * 13)) == expected


def test_f10_as_printed_the_representatives_are_too_far_and_too_few():
    sums, kept = [0, 2, 1, 3], [0]  # of the prefixes 00, 01, 10 and 11 under a = (1, 2)
    for v in range(4):
        if sum(s <= v for s in sums) >= sum(s <= kept[-1] for s in sums) + 4 * HALF:
            kept.append(v)
    table = TruthTable(lambda x: x[0] + 2 * x[1] <= 2, 2)
    assert kept == [0, 2]
    assert [table.distance(2, sums.index(v), 0b11) for v in kept] == [1, 1]
    assert TruthTable(lambda x: x[0] <= 0, 1).distance(1, 0, 1) > mpq(3, 4)


def test_f10_repaired():
    assert halfspace_representatives(s4_classes.HalfspaceProgram([1, 2], 2), HALF)[2] == [
        0b00,
        0b11,
    ]
    assert len(halfspace_representatives(s4_classes.HalfspaceProgram([1], 0), mpq(3, 4))[1]) == 2


def binomial_chance(trials, p, hits):
    top, rest = p.numerator, p.denominator - p.numerator
    return Fraction(
        sum(comb(trials, j) * top**j * rest ** (trials - j) for j in hits), p.denominator**trials
    )


def test_f11_as_printed_the_estimates_miss_and_comparisons_are_quadratic():
    assert 1 - binomial_chance(1000, Fraction(1, 2), range(490, 511)) > Fraction(1, 2)
    assert 1 - binomial_chance(10_000, Fraction(1, 2), range(4990, 5011)) > Fraction(4, 5)
    f = Membership(lambda x: x[0] & x[2] ^ x[1] & x[3], 4)
    learned = s6_learning.learn(f, uniform_source(4), mpq(1, 100), HALF, 4, Random(0))
    assert len(learned.vertices[2]) == 4
    assert learned.comparisons > 4 * 4


def test_f11_repaired():
    eps, delta, n, width = Fraction(1, 10), Fraction(1, 10), 4, 4
    samples, allowed = (
        s6_learning.sample_size(mpq(eps), mpq(delta), n, width),
        delta / (2 * n * width**2),
    )
    close = range(int(3 * eps * samples) + 1)
    assert 1 - binomial_chance(samples, 2 * eps, close) <= allowed
    assert binomial_chance(samples, 4 * eps, close) <= allowed


def test_g2_the_printed_eta_breaks_for_large_eps():
    assert (1 + Fraction(3, 2 * 9)) ** 9 > 1 + 3 >= (1 + eta_for(mpq(3), 9)) ** 9


def test_g4_weights_need_a_cap():
    assert 2**2 * 1000 // 1 == 4000 > max(dyer_rounding(KnapsackProgram((1000, 1), 1)).weights)


def test_g6_a_source_follows_its_complemented_variable():
    source = ProductSource(["1/3", "1/5"])
    answer = count(Knapsack((-1, 2), -1, source=source), method="paper")
    assert answer.upper == mass(source, (1, 0))


def test_g7_a_column_whose_h_leaves_t_is_discarded():
    margins = Margins((1, 3), (2,))
    assert margins.h((2, 0)) == (4, 0)
    assert TableSource(margins).size == 2

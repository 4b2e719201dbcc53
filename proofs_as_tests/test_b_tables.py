"""Appendix B: contingency tables."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise, product
from math import comb

from hypothesis import example, given, settings
from hypothesis import strategies as st

from proofs_as_tests.support import all_hold, final, walk
from sharpknap import Table, mpq
from sharpknap.lemmas import b_source as source_lemmas
from sharpknap.lemmas import b_tables as lemmas
from sharpknap.lemmas.stated.table import columns_in
from sharpknap.paper import b_boxes, b_tables
from sharpknap.paper.b_source import Margins, TableSource
from sharpknap.paper.s4_multidimensional import lower_bound
from tests.support.branches import distribution
from tests.support.brute_force import fraction, truth
from tests.support.evidence import must_see
from tests.support.strategies import coarse_etas

fewer = settings(max_examples=settings().max_examples // 2)
boxes = st.lists(st.tuples(st.integers(0, 3), st.integers(-1, 5)), max_size=4)


@st.composite
def tables(draw):
    """Rows above 2 n^2, so that h rounds."""
    m, n, most = draw(st.sampled_from([(2, 3, 20), (2, 3, 20), (3, 3, 6), (2, 4, 8), (3, 2, 9)]))
    columns = [draw(st.integers(most // 2, most)) for _ in range(n)]
    cuts = sorted(draw(st.integers(0, sum(columns))) for _ in range(m - 1))
    return Table([b - a for a, b in zip([0, *cuts], [*cuts, sum(columns)], strict=True)], columns)


def points(box, total):
    return [y for y in product(*(range(low, high + 1) for low, high in box)) if sum(y) == total]


def h_sum(margins, columns):
    top = 2 * len(margins.columns) ** 2
    return tuple(
        sum(top * column[i] // r for column in columns) for i, r in enumerate(margins.rows)
    )


def listed(margins):
    """S and CT', by their definitions."""
    m, top = len(margins.rows), 2 * len(margins.columns) ** 2
    every = list(product(*(points([(0, c)] * m, c) for c in margins.columns)))
    fitting = [
        t for t in every if all(sum(x[i] for x in t) <= r for i, r in enumerate(margins.rows))
    ]
    return [t for t in every if max(h_sum(margins, t), default=0) <= top], fitting


def construct(table, eta):
    source = TableSource(Margins.of_table(table.rows, table.columns))
    rows = range(len(source.margins.rows))
    programs = [final(b_tables.rounding_sequence(source, row, eta)) for row in rows]
    return source, programs, b_tables.JointRecursion(source, programs)


def row_accepted(program, row, table, layer=0, v=0):
    return program.accepts(walk(program, layer, v, [column[row] for column in table[layer:]]))


@must_see(relaxed=5)
@fewer
@given(table=tables())
def test_the_set_s(seen, table):
    """Lemma B.1, as repaired."""
    margins = Margins.of_table(table.rows, table.columns)
    relaxed, fitting = listed(margins)
    assert len(fitting) == truth(table)
    assert set(fitting) <= set(relaxed)
    bound = (len(margins.columns) + 1) ** len(margins.rows) * len(fitting)
    assert TableSource(margins).size == len(relaxed) <= bound
    assert source_lemmas.tables_of_s(margins) == relaxed
    seen["relaxed"] += len(relaxed) > len(fitting)


@given(boxes, st.integers(-1, 9))
@example([(2, 1), (0, 3)], 2)
def test_counting_and_unranking_a_box(box, total):
    """Lemma B.4."""
    inside = points(box, total)
    assert b_boxes.box_count(total, box) == columns_in(total, box) == len(inside)
    assert [tuple(b_boxes.box_unrank(total, box, r)) for r in range(len(inside))] == inside
    if all(low <= high for low, high in box):
        source_lemmas.check_box_count(total, box)


def test_a_long_box_has_few_terms():
    """Lemma B.4: 100 bits with the sum 50 would have 2^100 terms if none were merged."""
    assert b_boxes.box_count(50, [(0, 1)] * 100) == comb(100, 50)


@given(
    st.lists(st.sets(st.integers(0, 6), min_size=2).map(sorted), min_size=1, max_size=3),
    st.integers(0, 12),
)
def test_the_boxes_that_meet_a_sum_share_out_its_columns(cuts, total):
    pieces = [[(a, b - 1, a) for a, b in pairwise(row)] for row in cuts]
    found = [
        (y, tags)
        for box, tags in b_boxes.boxes_meeting(total, pieces)
        for y in points(box, total) or [None]
    ]
    expected = [
        (y, tuple(max(a for a in row if a <= value) for row, value in zip(cuts, y, strict=True)))
        for y in points([(row[0], row[-1] - 1) for row in cuts], total)
    ]
    assert Counter(found) == Counter(expected)


@fewer
@given(tables())
def test_the_chance_of_each_cell(table):
    """Lemma B.5, as repaired."""
    source = TableSource(margins := Margins.of_table(table.rows, table.columns))
    relaxed, _ = listed(margins)
    for layer in range(source.n):
        seen = Counter(
            (h_sum(margins, t[:layer]), h_sum(margins, t[layer : layer + 1])) for t in relaxed
        )
        assert {source.sums[layer][u] for u in source.states(layer)} == {u for u, _ in seen}
        for u in source.states(layer):
            given_u = {z: count for (at, z), count in seen.items() if at == source.sums[layer][u]}
            expected = {z: Fraction(count, sum(given_u.values())) for z, count in given_u.items()}
            assert source.cell_probabilities(layer, u) == expected


@must_see(merged=8, overestimated=3)
@fewer
@given(table=tables(), eta=coarse_etas)
def test_rows_and_their_joint_count(seen, table, eta):
    """Lemma B.2, Lemma B.3 and Theorem 1.4, with some estimates above the count (erratum G10)."""
    source, programs, recursion = construct(table, eta)
    (relaxed, fitting), count = listed(source.margins), recursion.count()
    each = [{t for t in relaxed if row_accepted(p, i, t)} for i, p in enumerate(programs)]
    for i, r in enumerate(source.margins.rows):
        row_fits = {t for t in relaxed if sum(column[i] for column in t) <= r}
        assert row_fits <= each[i]
        assert len(each[i]) <= (1 + eta) ** source.n * len(row_fits)
    assert (count.support, count.accepted_by_each) == (len(relaxed), list(map(len, each)))
    assert count.accepted_by_all == len(set.intersection(*each))
    lower = lower_bound(count, source.n, eta, (source.n + 1) ** len(programs))
    assert lower <= len(fitting) <= count.accepted_by_all
    assert all_hold(lemmas.report(source, programs, eta, count))
    seen["merged"] += any(program.merged for program in programs)
    seen["overestimated"] += count.accepted_by_all > len(fitting)


@must_see(merged=8)
@fewer
@given(table=tables(), eta=coarse_etas)
def test_the_stored_probabilities(seen, table, eta):
    """Lemma B.6: P_u(v) is the share of the completions from u that v accepts."""
    source, programs, _ = construct(table, eta)
    relaxed, _ = listed(source.margins)
    for row, program in enumerate(programs):
        for u in source.states(1):
            rest = {t[1:] for t in relaxed if h_sum(source.margins, t[:1]) == source.sums[1][u]}
            for v, p in zip(program.states(1), program.layers[1].probabilities[u], strict=True):
                hits = sum(row_accepted(program, row, ((), *t), 1, v) for t in rest)
                assert fraction(p) == Fraction(hits, len(rest))
    seen["merged"] += any(program.merged for program in programs)


def test_tables_are_drawn_uniformly():
    """Theorem 3.5 for tables: uniform on what all the rows accept, which here is not only CT'."""
    source, programs, recursion = construct(Table((9, 12), (6, 7, 8)), mpq(3))
    relaxed, fitting = listed(source.margins)
    counted = [t for t in relaxed if all(row_accepted(p, i, t) for i, p in enumerate(programs))]
    assert len(counted) > len(fitting)
    assert distribution(recursion.draw) == dict.fromkeys(counted, Fraction(1, len(counted)))
    assert list(filter(source.margins.admits, relaxed)) == fitting


def test_the_example_of_erratum_g10():
    """For eps = 1/2 the printed eta gives 862, and the repaired one the count itself, 861."""
    for eta, estimate in [(mpq(1, 32), 862), (mpq(1, 74), 861)]:
        recursion = construct(Table((40, 80), (40, 40, 40)), eta)[2]
        assert recursion.count().accepted_by_all == estimate


def test_zero_rows_and_the_largest_column_are_dropped():
    assert Margins.of_table([3, 0, 5], [4, 0, 1, 3]) == Margins([3, 5], [1, 3])
    for table in (Table((), ()), Table((0,), (0, 0)), Table((2, 3), (5,)), Table((5,), (2, 3))):
        source, programs, recursion = construct(table, mpq(1))
        assert recursion.count().accepted_by_all == 1
        assert all_hold(lemmas.report(source, programs, mpq(1), recursion.count()))

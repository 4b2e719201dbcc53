"""Appendix B: each check fails on a broken object, with a witness."""

from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from unittest.mock import patch

import pytest

from proofs_as_tests.support import failure, raised, tampered, with_layer
from proofs_as_tests.test_b_tables import construct, listed, row_accepted
from sharpknap import Table, mpq
from sharpknap.lemmas import b_source as source_lemmas
from sharpknap.lemmas import b_tables as lemmas
from sharpknap.paper import b_boxes
from sharpknap.paper.b_source import Margins


@cache
def small():
    """r = (2, 2) and c = (1, 1): all 4 tables fit, and h is 4 times an entry."""
    source, programs, recursion = construct(Table((2, 2), (1, 1, 2)), mpq(1, 2))
    return source, programs, recursion.count()


def why(lemma, source=None, program=None, eta=Fraction(1, 2), **count):
    good_source, programs, good_count = small()
    programs = [programs[0], program or programs[1]]
    reports = lemmas.report(source or good_source, programs, mpq(eta), replace(good_count, **count))
    return failure(reports, lemma)


def with_cells(*cells):
    source = deepcopy(small()[0])
    source.cells[0] = list(cells)
    return source


def test_a_wrong_set_fails():
    """Lemma B.1."""
    first, second = small()[0].cells[0]
    assert why("B.1", with_cells(first._replace(z=(0, 3)), second)) == (
        "h = z fails at column = 0, corner = (0, 1), z = (0, 3)"
    )
    assert why("B.1", with_cells(first._replace(size=2), second)) == (
        "that a cell has its size fails at claimed = 2, recomputed = 1"
    )
    assert why("B.1", with_cells(first)) == (
        "that cells cover the columns once fails at claimed = 1, recomputed = 2"
    )
    assert why("B.1", with_cells(first, first)).startswith("that cells differ")
    assert raised("B.1", source_lemmas.check_column_left_out, Margins((3, 4), (1, 4))) == (
        "that a largest column is left out fails at left_out = 2, kept = 4"
    )
    inflated = deepcopy(small()[0])
    inflated.f[0][0] = 9
    source_lemmas.check_density(inflated, 1)
    assert (
        why("B.1-exhaustive", inflated) == "that this is |S| fails at claimed = 9, recomputed = 4"
    )
    inflated.f[0][0] = 10
    assert raised("B.1", source_lemmas.check_density, inflated, 1).endswith("size = 10, bound = 9")
    with patch.object(Margins, "h", lambda _, column: (9 * column[0], 0)):
        source_lemmas.check_cells(small()[0])  # the checks have their own h
    with patch.object(source_lemmas, "tables_of_s", lambda _: []):
        assert why("B.1-exhaustive").startswith("that CT' lies within S fails at columns = (")
    with patch.object(Margins, "admits", lambda *_: False):
        assert why("B.1-exhaustive").endswith("size = 4, bound = 0")


def test_a_wrong_row_fails():
    """Lemma B.2."""
    program = small()[1][1]
    strict = tampered(program, step={(1, 0, 1): 3})
    assert why("B.2", program=strict).startswith("that edges are rounded up fails at layer = 1")
    assert why("B.2-exhaustive", program=strict) == (
        "that a row that fits is accepted fails at row = 1, entries = (1, 1)"
    )
    source, programs, recursion = construct(Table((9, 12), (6, 7, 8)), mpq(3))
    reports = lemmas.report(source, programs, mpq(0), recursion.count())
    assert failure(reports, "B.2").startswith("P(state) <= (1 + eta) P(interval_end)")
    relaxed, _ = listed(source.margins)
    hits = sum(row_accepted(programs[0], 0, t) for t in relaxed)
    fits = sum(t[0][0] + t[1][0] <= 9 for t in relaxed)
    assert raised("B.2", lemmas.check_listed_row, source, 0, programs[0], mpq(1, 1000)) == (
        f"(B.1) fails at row = 0, accepted = {hits}, bound = {Fraction(1001, 1000) ** 2 * fits}"
    )


def test_a_wrong_joint_count_fails():
    """Lemma B.3 and Theorem 1.4."""
    assert why("B.3-exhaustive", accepted_by_all=3) == (
        "that this is the joint count fails at claimed = 3, recomputed = 4"
    )
    assert why("1.4-exhaustive", accepted_by_all=3).endswith("lower = 4/9, count = 4, estimate = 3")
    assert why("1.4-exhaustive", eta=0, accepted_by_all=5).endswith(
        "lower = 5, count = 4, estimate = 5"
    )


def test_counting_without_the_upper_bounds_fails():
    """Lemma B.4."""

    def unbounded(total, box):
        return b_boxes.box_count(total, [(low, 99) for low, _ in box])

    assert raised("B.4", source_lemmas.check_box_count, 3, [(0, 2), (0, 2)], unbounded) == (
        "the recurrence fails at total = 3, box = ((0, 2), (0, 2)), change = 1, expected = 0"
    )

    def wrong_for_one_entry(total, box):
        return b_boxes.box_count(total, box) if box else 0

    assert "total = 6, box = ((3, 5))" in raised(
        "B.4", source_lemmas.check_box_count, 9, [(2, 5), (3, 5)], wrong_for_one_entry
    )
    with patch.object(
        source_lemmas, "check_box_count", lambda *_: source_lemmas.check_equal("B.4", "", 0, 1)
    ):
        assert why("B.4").endswith("claimed = 0, recomputed = 1")


def test_wrong_completions_fail():
    """Lemma B.5."""
    source = deepcopy(small()[0])
    source.f[1][0] = 3
    assert (
        why("B.5", source) == "the recursion for f fails at layer = 1, u = (0, 4), f = 3, sum = 2"
    )
    assert why("B.5-exhaustive", source) == (
        "Pr[h(X) = z] fails at layer = 0, u = (0, 0), z = (0, 4), claimed = 3/4, true = 1/2"
    )
    source = deepcopy(small()[0])
    source.moves(0, 0).pop()
    assert why("B.5", source) == "Pr[h(X) = z] fails at layer = 0, u = (0, 0)"
    source = deepcopy(small()[0])
    source.sums[2][0] = (1, 1)
    assert why("B.5", source).startswith("that the states are the sums in T")
    source = deepcopy(small()[0])
    source.f[2][0] = 0
    assert raised("B.5", source_lemmas.check_completions, source).endswith("f = 0, sum = 1")


def test_wrong_probabilities_or_too_much_work_fail():
    """Lemma B.6."""
    program = small()[1][1]
    stored = program.layers[1].probabilities
    wrong = with_layer(program, 1, probabilities={**stored, 1: [mpq(1, 3), *stored[1][1:]]})
    assert why("B.6", program=wrong) == (
        "(B.3) fails at row = 1, layer = 1, state = 0, source_state = 1, "
        "stored = 1/3, recomputed = 1"
    )
    assert why("B.6", program=with_layer(program, 1, probes={0: [3]})).endswith(
        "probes = 3, bound = 2"
    )
    assert why("B.6", program=with_layer(program, 1, probes={0: [1] * 4})).endswith(
        "layer = 1, breakpoints = 4, eta = 1/2, least = 1/2"
    )


@pytest.mark.parametrize(("columns", "few"), [((99, 199), True), ((99, 200), False)])
def test_tables_are_listed_only_when_few(columns, few):
    assert source_lemmas.tables_to_list(Margins((200, 200), columns)) == 20_000 * few

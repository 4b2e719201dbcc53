"""A report says no more than its checks and its premises establish."""

from itertools import product

import pytest

from proofs_as_tests.support import raised
from sharpknap import LemmaReport, mpq, mpz
from sharpknap.model.checks import attempt, combined, consequence, given, violation, whole

WEAKEST_FIRST = ["violated", "skipped", "not refuted", "holds"]


@pytest.mark.parametrize(("first", "second"), list(product(WEAKEST_FIRST, repeat=2)))
def test_the_weakest_status_wins(first, second):
    weakest = min(first, second, key=WEAKEST_FIRST.index)
    a, b = LemmaReport("a", first, ""), LemmaReport("b", second, "")
    assert consequence("c", "", [a, b], "a", "b").status == weakest
    assert given(a, [b], "b").status == weakest
    assert [report.status for report in combined([a, LemmaReport("a", second, "")])] == [weakest]


def test_a_premise_that_was_never_checked_establishes_nothing():
    assert consequence("c", "", [LemmaReport("a", "holds", "")], "a", "b").status == "skipped"


def test_an_attempt_can_only_refute():
    def failing():
        raise violation("a", "it", at=1)

    assert attempt("a", "", lambda: None).status == "not refuted"
    assert attempt("a", "", failing).status == "violated"


def test_only_a_whole_number_becomes_a_count():
    assert (whole(mpq(6, 3)), type(whole(mpq(2)))) == (2, mpz)
    assert raised("count", whole, mpq(1, 2)).endswith("value = 1/2")

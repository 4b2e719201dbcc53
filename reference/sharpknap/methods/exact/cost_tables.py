"""The cost of the two counters for tables."""

from collections import Counter
from collections.abc import Sequence
from math import comb

from sharpknap.methods.sizes import capped_product
from sharpknap.model.meter import COUNTLESS, Cost


def table_dp(rows: Sequence[int], columns: Sequence[int]) -> Cost:
    """Filling a table a unit at a time, with the order of the rows forgotten after each column."""
    m, units = len(rows), sum(sorted(columns)[:-1])
    states = capped_product(min(r, units) + 1 for r in sorted(rows)[:-1])
    return Cost(units * m * (states * (10 + m) // 60 + 1), states * m * (150 + 8 * m))


def table_fractions(rows: Sequence[int], columns: Sequence[int]) -> Cost:
    """Partial fractions."""
    m, n = len(rows), len(columns)
    if m > 9:
        return Cost(COUNTLESS, COUNTLESS)
    terms = capped_product(comb(copies + m - 1, copies) for copies in Counter(columns).values())
    terms = min(terms, capped_product([(n + 1) * (sum(columns) + 1)] * (m - 1)))
    digits = 1 + n * m * max(rows, default=0).bit_length() // 2000
    residues = capped_product(n + 2 * j for j in range(m - 2))
    return Cost(min(terms * (2 * m + residues * digits // 2), COUNTLESS) + 50, terms * 800)

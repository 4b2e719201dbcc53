"""Appendix B: the set S and the counts of columns from which its source is made."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement, pairwise, product
from math import comb, prod
from operator import add, le
from typing import TypeAlias

from sharpknap.lemmas.rounding import check_equal
from sharpknap.model.checks import violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.b_boxes import Box, box_count
from sharpknap.paper.b_source import Margins, TableSource
from sharpknap.paper.s4_dyer import density

Columns: TypeAlias = tuple[tuple[int, ...], ...]

MAX_TABLES = 20_000
"""Exhaustive checks run when at most this many tables have the right column sums."""


def check_box_count(total: int, box: Box, count: Callable[[int, Box], int] = box_count) -> None:
    """Lemma B.4, at any size: the counts obey the recurrence that adding an entry gives.

    Raising the sum by 1 gains the columns whose first entry is least, and loses those where it was
    greatest.
    """
    for k, (low, high) in enumerate(box):
        rest = box[k + 1 :]
        change = count(total, box[k:]) - count(total - 1, box[k:])
        expected = count(total - low, rest) - count(total - high - 1, rest)
        if change != expected:
            where = {"total": total, "box": box[k:]}
            raise violation("B.4", "the recurrence", **where, change=change, expected=expected)
        total -= (low + high) // 2


def check_cells(source: TableSource) -> None:
    """Lemma B.1, at any size: the cells sort the columns by h, and leave out none that fits.

    h rounds down, so the h of a table's columns then sum to at most 2 n^2: CT' lies within S.
    """
    margins = source.margins
    allowed = [(0, (r * (margins.top + 1) - 1) // (margins.top or 1)) for r in margins.rows]
    for column, total in enumerate(margins.columns):
        for z, box, size in source.cells[column]:
            for corner in zipped(*box):
                if margins.h(corner) != z:
                    raise violation("B.1", "h = z", column=column, corner=corner, z=z)
            check_equal("B.1", "that a cell has its size", size, box_count(total, box))
        covered = sum({cell.z: cell.size for cell in source.cells[column]}.values())
        check_equal("B.1", "that cells cover the columns once", covered, box_count(total, allowed))


def check_density(source: TableSource, tables: int) -> None:
    """Lemma B.1: |S| <= (n + 1)^m |CT'| (erratum F5), given |CT'| or an upper bound on it."""
    if source.size > (bound := density(source.n, len(source.margins.rows)) * tables):
        raise violation("B.1", "|S| <= (n + 1)^m |CT'|", size=source.size, bound=bound)


def check_completions(source: TableSource) -> None:
    """Lemma B.5, at any size: f obeys its recursion, so the chances of the cells sum to 1."""
    after = dict.fromkeys(source.sums[source.n], 1)
    for layer in reversed(range(source.n + 1)):
        if layer < source.n:
            after = {
                u: sum(
                    size * after.get(tuple(map(add, u, z)), 0) for z, _, size in source.cells[layer]
                )
                for u in source.sums[layer]
            }
        for u, f in zipped(source.sums[layer], source.f[layer]):
            if f != after[u]:
                raise violation("B.5", "the recursion for f", layer=layer, u=u, f=f, sum=after[u])


def check_listed_set(source: TableSource) -> None:
    """Lemma B.1 as stated, by listing the tables."""
    margins, listed = source.margins, tables_of_s(source.margins)
    feasible = list(filter(margins.admits, all_tables(margins)))
    for table in set(feasible).difference(listed):
        raise violation("B.1", "that CT' lies within S", columns=table)
    check_equal("B.1", "that this is |S|", source.size, len(listed))
    check_density(source, len(feasible))


def check_listed_probabilities(source: TableSource) -> None:
    """Lemma B.5 as stated: the chance of each h(X_(l+1)) is its frequency in S, given u."""
    margins, listed = source.margins, tables_of_s(source.margins)
    for layer in range(source.n):
        seen: dict[tuple[int, ...], Counter[tuple[int, ...]]] = {}
        for table in listed:
            seen.setdefault(_h_sum(margins, table[:layer]), Counter())[margins.h(table[layer])] += 1
        for u in source.states(layer):
            counts = seen.get(source.sums[layer][u], Counter())
            found = source.cell_probabilities(layer, u)
            for z in sorted({*found, *counts}):
                if (frequency := mpq(counts[z], counts.total() or 1)) != found.get(z):
                    where = {"layer": layer, "u": source.sums[layer][u], "z": z}
                    claim = "Pr[h(X) = z]"
                    raise violation("B.5", claim, **where, claimed=found.get(z), true=frequency)


def few_tables(margins: Margins) -> bool:
    """Whether the tables with the right column sums are few enough to list."""
    m = len(margins.rows)
    return prod(comb(c + m - 1, c) for c in margins.columns) <= MAX_TABLES


def all_tables(margins: Margins) -> Iterator[Columns]:
    """B: every table with the right column sums."""

    def columns(total: int) -> list[tuple[int, ...]]:
        cuts = combinations_with_replacement(range(total + 1), len(margins.rows) - 1)
        return [tuple(b - a for a, b in pairwise((0, *cut, total))) for cut in cuts]

    return product(*map(columns, margins.columns))


def tables_of_s(margins: Margins) -> list[Columns]:
    """S, by its definition."""
    within = [margins.top] * len(margins.rows)
    return [table for table in all_tables(margins) if all(map(le, _h_sum(margins, table), within))]


def _h_sum(margins: Margins, columns: Columns) -> tuple[int, ...]:
    rounded = [margins.h(column) for column in columns]
    return tuple(sum(z[i] for z in rounded) for i in range(len(margins.rows)))

"""Restating a table with few rows, no zero margins and its largest column last."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sharpknap.model.problems import Table


@dataclass(frozen=True)
class TableShape:
    """`rows` and `columns` are the positive margins, each in increasing order.

    They come from the stated table, which is first `transposed` if that gives fewer rows.
    """

    stated: Table
    transposed: bool
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    @classmethod
    def of(cls, table: Table, *, few_rows: bool = True) -> Self:
        """The shape with no more rows than columns, or the other way round."""
        rows, columns = (tuple(sorted(filter(None, m))) for m in (table.rows, table.columns))
        if (len(columns) < len(rows)) == few_rows:
            return cls(table, True, columns, rows)
        return cls(table, False, rows, columns)

    def restore(self, columns: Sequence[Sequence[int]]) -> list[list[int]]:
        """The stated table, from all the columns of this shape but the last, which is forced."""
        forced = [r - sum(column[i] for column in columns) for i, r in enumerate(self.rows)]
        across, down = _order(self.stated.columns), _order(self.stated.rows)
        table = [[0] * len(self.stated.columns) for _ in self.stated.rows]
        for j, column in enumerate([*columns, forced]):
            for i, entry in enumerate(column):
                row, at = (j, i) if self.transposed else (i, j)
                table[down[row]][across[at]] = entry
        return table


def _order(margins: Sequence[int]) -> list[int]:
    return sorted((i for i, margin in enumerate(margins) if margin), key=margins.__getitem__)

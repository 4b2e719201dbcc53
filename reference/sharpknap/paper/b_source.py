"""Appendix B: Dyer's set S of nearly feasible tables, as a source of columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import add
from typing import NamedTuple, Self

from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.b_boxes import Box, box_count, boxes_meeting


@dataclass(frozen=True)
class Margins:
    """CT'(r, c): tables with row sums at most `rows`, all positive, and these column sums."""

    rows: Sequence[int]
    columns: Sequence[int]

    @classmethod
    def of_table(cls, rows: Sequence[int], columns: Sequence[int]) -> Self:
        """For margins with equal totals: no zero rows, and no largest column (errata F5, G7)."""
        return cls([r for r in rows if r], [c for c in sorted(columns)[:-1] if c])

    @property
    def top(self) -> int:
        """2 n^2, the largest coordinate in T."""
        return 2 * len(self.columns) ** 2

    def admits(self, columns: Sequence[Sequence[int]]) -> bool:
        """Whether these columns, which have the right sums, make a table of CT'."""
        return all(sum(column[i] for column in columns) <= r for i, r in enumerate(self.rows))

    def h(self, column: Sequence[int]) -> tuple[int, ...]:
        """h(x): each entry in units of its row's sum divided by 2 n^2, rounded down."""
        return tuple(self.top * x // r for x, r in zipped(column, self.rows))

    def pieces(self, row: int) -> Iterator[tuple[int, int, int]]:
        """For each z up to 2 n^2 that occurs: the least and greatest y with h_row(y) = z, and z.

        The intervals do not overlap (erratum F8), and larger y are left out, not clamped (G7).
        """
        r, low = self.rows[row], 0
        while (z := self.top * low // r) <= self.top:
            following = -(-r * (z + 1) // self.top)
            yield low, following - 1, z
            low = following


class Cell(NamedTuple):
    """The columns of one B(j) with h(x) = z; `size` is delta_j(z)."""

    z: tuple[int, ...]
    box: Box
    size: int


class TableSource:
    """The uniform distribution on S, a column at a time. A state u is the sum of h so far.

    `sums[l]` lists the u that occur after l columns; they are referred to by index. `moves[l][u]`
    pairs each cell that can come next with the state after it, and `f[l][u]` counts completions.
    """

    def __init__(self, margins: Margins) -> None:
        self.margins, self.n = margins, len(margins.columns)
        self.cells = [self._cells(total) for total in margins.columns]
        self.sums = [[(0,) * len(margins.rows)]]
        self.moves: list[list[list[tuple[Cell, int]]]] = []
        for cells in self.cells:
            self._add_layer(cells)
        # f(n, t) = 1 throughout T, and 0 outside it (erratum F7).
        self.f = [[1] * len(self.sums[-1])]
        for moves in reversed(self.moves):
            after = self.f[0]
            for out in moves:
                out[:] = [(cell, target) for cell, target in out if after[target]]
            self.f.insert(0, [sum(cell.size * after[t] for cell, t in out) for out in moves])

    @property
    def size(self) -> int:
        """Lemma B.1: |S|."""
        return self.f[0][0]

    def states(self, layer: int) -> list[int]:
        """The states that some table of S passes through."""
        return [u for u, completions in enumerate(self.f[layer]) if completions]

    def cell_probabilities(self, layer: int, u: int) -> dict[tuple[int, ...], mpq]:
        """Lemma B.5: Pr[h(X_(l+1)) = z] = delta(z) f(l + 1, u + z) / f(l, u) (erratum F7)."""
        return {
            cell.z: mpq(cell.size * self.f[layer + 1][target], self.f[layer][u])
            for cell, target in self.moves[layer][u]
        }

    def _cells(self, total: int) -> list[Cell]:
        pieces = [list(self.margins.pieces(row)) for row in range(len(self.margins.rows))]
        return [Cell(z, box, box_count(total, box)) for box, z in boxes_meeting(total, pieces)]

    def _add_layer(self, cells: Sequence[Cell]) -> None:
        index: dict[tuple[int, ...], int] = {}
        top, moves = self.margins.top, []
        for u in self.sums[-1]:
            reached = ((cell, tuple(map(add, u, cell.z))) for cell in cells)
            moves.append(
                [(c, index.setdefault(t, len(index))) for c, t in reached if max(t) <= top]
            )
        self.sums.append(list(index))
        self.moves.append(moves)

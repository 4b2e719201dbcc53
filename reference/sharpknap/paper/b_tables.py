"""Appendix B: contingency tables, from an interval program per row, rounded under S."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from random import Random
from typing import NamedTuple, TypeAlias

from sharpknap.model.chance import below, weighted_index
from sharpknap.model.checks import whole
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.b_boxes import Box, box_unrank, boxes_meeting
from sharpknap.paper.b_source import TableSource
from sharpknap.paper.rounding import Acceptance, round_backwards, start_probability
from sharpknap.paper.s3_knapsack import KnapsackProgram
from sharpknap.paper.s4_multidimensional import JointCount

JointState: TypeAlias = tuple[tuple[int, ...], int]
"""A state of every row's program, and a state of the source."""

_REMEMBERED = 1 << 14
"""The searches of different u meet the same cells and sums."""


def acceptance_in(
    source: TableSource, row: int, program: IntervalProgram, layer: int
) -> Acceptance[int]:
    """Lemma B.6 and (B.3): P_u(v) sums Pr[X_row in E(v, w) and h(X) = z] P_(u+z)(w).

    Multiplied by f, each probability is a count of completions. After this column the source is in
    state u + z of the very next layer (erratum F8).
    """
    after, f = program.layers[layer + 1], source.f[layer + 1]
    completions = {
        u: {w: whole(p * f[u]) for w, p in zipped(after.states, chances)}
        for u, chances in after.probabilities.items()
    }

    @lru_cache(_REMEMBERED)
    def columns(box: Box, v: int) -> list[tuple[int, int]]:
        """For each edge E(v, w): how many columns of the box have their entry in it, and w."""
        return [
            (source.columns_in(layer, (*box[:row], (low, high), *box[row + 1 :])), w)
            for low, high, w in program.edges(layer, v, *box[row])
        ]

    def acceptance(u: int, v: int) -> mpq:
        accepted = mpz(0)
        for cell, target in source.moves(layer, u):
            low, high = cell.box[row]
            first = program.position(layer + 1, v + low)
            if first == program.position(layer + 1, v + high):  # usually one edge holds the cell
                accepted += cell.size * completions[target][after.states[first]]
                continue
            for count, w in columns(cell.box, v):
                accepted += count * completions[target][w]
        return mpq(accepted, source.f[layer][u])

    return acceptance


def rounding_sequence(source: TableSource, row: int, eta: mpq) -> Iterator[IntervalProgram]:
    """Lemma B.2: M^n, ..., M^0 for one row's sum, by (B.2)."""
    exact = KnapsackProgram((1,) * source.n, source.margins.rows[row])
    unrounded = IntervalProgram(exact, bounds=source.margins.columns)
    return round_backwards(unrounded, partial(acceptance_in, source, row), eta, source.states)


class Move(NamedTuple):
    """The columns of a box all lead to one joint state."""

    box: Box
    target: JointState


class JointRecursion:
    """Lemma B.3 and (B.6): `accepted[l][state]` counts completions in S that all rows accept."""

    def __init__(self, source: TableSource, programs: Sequence[IntervalProgram]) -> None:
        self.source, self.programs = source, programs
        self.start: JointState = ((0,) * len(programs), 0)
        reached = [{self.start}]
        for layer in range(source.n):
            reached.append({to for state in reached[layer] for _, to in self.moves(layer, state)})
        self.accepted = {source.n: dict.fromkeys(reached[source.n], 1)}
        for layer in reversed(range(source.n)):
            self.accepted[layer] = {
                state: sum(self.completions(layer, move) for move in self.moves(layer, state))
                for state in reached[layer]
            }

    def moves(self, layer: int, state: JointState) -> Iterator[Move]:
        """The terms of (B.6): a cell z, and for each row an edge E(v, w) that does not reject."""
        sums, u = state
        for cell, target in self.source.moves(layer, u):
            edges = [
                [e for e in program.edges(layer, v, *entries) if program.accepts(e.target)]
                for program, v, entries in zipped(self.programs, sums, cell.box)
            ]
            if all(edges):
                for box, following in boxes_meeting(self.source.margins.columns[layer], edges):
                    yield Move(box, (following, target))

    def completions(self, layer: int, move: Move) -> int:
        """The accepted completions that begin with this move."""
        return self.source.columns_in(layer, move.box) * self.accepted[layer + 1][move.target]

    def count(self) -> JointCount:
        """Theorem 1.4: the estimate is the number of tables of S that every row accepts."""
        size = mpz(self.source.size)
        each = [
            whole(size * start_probability(program, partial(acceptance_in, self.source, row)))
            for row, program in enumerate(self.programs)
        ]
        return JointCount(size, mpz(self.accepted[0][self.start]), each)

    def draw(self, random: Random) -> list[list[int]]:
        """The columns of a uniform table among those counted."""
        columns, state = [], self.start
        for layer, total in enumerate(self.source.margins.columns):
            moves = list(self.moves(layer, state))
            box, state = moves[weighted_index([self.completions(layer, m) for m in moves], random)]
            rank = below(self.source.columns_in(layer, box), random)
            columns.append(box_unrank(total, box, rank))
        return columns

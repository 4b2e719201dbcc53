"""Appendix B: contingency tables, from an interval program per row, rounded under S."""

from collections.abc import Iterator, Sequence
from functools import partial
from random import Random
from typing import TypeAlias

from sharpknap.model.chance import below, weighted_index
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.b_boxes import Box, box_count, box_unrank, boxes_meeting
from sharpknap.paper.b_source import TableSource
from sharpknap.paper.rounding import Acceptance, round_backwards, start_probability
from sharpknap.paper.s3_knapsack import KnapsackProgram
from sharpknap.paper.s4_multidimensional import JointCount

JointState: TypeAlias = tuple[tuple[int, ...], int]
"""A state of every row's program, and a state of the source."""


def acceptance_in(
    source: TableSource, row: int, program: IntervalProgram, layer: int
) -> Acceptance[int]:
    """Lemma B.6 and (B.3): P_u(v) sums Pr[X_row in E(v, w) and h(X) = z] P_(u+z)(w).

    After this column the source is in state u + z of the very next layer (erratum F8).
    """
    total, after = source.margins.columns[layer], program.layers[layer + 1].probabilities
    # Accepted completions, P times f, are whole numbers, which are cheaper to add.
    accepted = {t: [int(p * source.f[layer + 1][t]) for p in after[t]] for t in after}

    def acceptance(u: int, v: int) -> mpq:
        found = 0
        for (_, box, size), target in source.moves[layer][u]:
            low, high = box[row]
            first = program.position(layer + 1, v + low)
            if first == program.position(layer + 1, v + high):
                found += size * accepted[target][first]
                continue
            for index, edge in enumerate(program.edges(layer, v, low, high), first):
                if behind := accepted[target][index]:
                    part = (*box[:row], (edge.low, edge.high), *box[row + 1 :])
                    found += box_count(total, part) * behind
        return mpq(found, source.f[layer][u])

    return acceptance


def rounding_sequence(source: TableSource, row: int, eta: mpq) -> Iterator[IntervalProgram]:
    """Lemma B.2: M^n, ..., M^0 for one row's sum, by (B.2)."""
    exact = KnapsackProgram((1,) * source.n, source.margins.rows[row])
    unrounded = IntervalProgram(exact, bounds=source.margins.columns)
    return round_backwards(unrounded, partial(acceptance_in, source, row), eta, source.states)


class JointRecursion:
    """Lemma B.3 and (B.6): `accepted[l][state]` counts completions in S that all rows accept."""

    def __init__(self, source: TableSource, programs: Sequence[IntervalProgram]) -> None:
        self.source, self.programs = source, programs
        self.start: JointState = ((0,) * len(programs), 0)
        reached = [{self.start}]
        for layer in range(source.n):
            reached.append({to for state in reached[-1] for _, to in self._moves(layer, state)})
        self.accepted = {source.n: dict.fromkeys(reached.pop(), 1)}
        for layer in reversed(range(source.n)):
            self.accepted[layer] = {
                state: sum(self._shares(layer, self._moves(layer, state)))
                for state in reached.pop()
            }

    def count(self) -> JointCount:
        """Theorem 1.4: the estimate is the number of tables of S that every row accepts."""
        size = mpz(self.source.size)
        each = [
            start_probability(program, partial(acceptance_in, self.source, row)) * size
            for row, program in enumerate(self.programs)
        ]
        return JointCount(size, mpz(self.accepted[0][self.start]), [a.numerator for a in each])

    def draw(self, random: Random) -> list[list[int]]:
        """The columns of a uniform table among those counted."""
        columns, state = [], self.start
        for layer, total in enumerate(self.source.margins.columns):
            moves = self._moves(layer, state)
            box, state = moves[weighted_index(self._shares(layer, moves), random)]
            columns.append(box_unrank(total, box, below(box_count(total, box), random)))
        return columns

    def _moves(self, layer: int, state: JointState) -> list[tuple[Box, JointState]]:
        """Each set of columns that leads to one joint state in which no row has yet rejected."""
        (sums, u), moves = state, []
        for cell, target in self.source.moves[layer][u]:
            pieces = [
                [e for e in program.edges(layer, v, *interval) if program.accepts(e.target)]
                for program, v, interval in zipped(self.programs, sums, cell.box)
            ]
            if all(pieces):
                parts = boxes_meeting(self.source.margins.columns[layer], pieces)
                moves += [(box, (following, target)) for box, following in parts]
        return moves

    def _shares(self, layer: int, moves: Sequence[tuple[Box, JointState]]) -> list[int]:
        total, after = self.source.margins.columns[layer], self.accepted[layer + 1]
        return [box_count(total, box) * after[state] for box, state in moves]

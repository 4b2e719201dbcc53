"""Appendix B: the programs of the rows, and their joint count."""

from collections.abc import Sequence
from functools import cache, partial

from sharpknap.lemmas import a_integer, b_source, rounding
from sharpknap.lemmas.exhaustive import if_small
from sharpknap.lemmas.rounding import StepMean, Values
from sharpknap.lemmas.s4_multidimensional import check_enclosure, check_joint_count
from sharpknap.model.answers import LemmaReport
from sharpknap.model.checks import consequence, outcome, violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.b_boxes import box_count
from sharpknap.paper.b_source import TableSource
from sharpknap.paper.s2_programs import evaluate
from sharpknap.paper.s4_dyer import density
from sharpknap.paper.s4_multidimensional import JointCount, lower_bound


def check_row(source: TableSource, row: int, program: IntervalProgram, eta: mpq) -> None:
    """Lemma B.2, at any size: the row's program rounds sums down, and errs by 1 + eta a layer."""
    a_integer.check_containment(program, "B.2")
    built = a_integer.as_built(program)
    values = _values(source, row, program)
    rounding.check_layer_error("B.2", built, values, _mean(source, row, built), eta)


def check_listed_row(source: TableSource, row: int, program: IntervalProgram, eta: mpq) -> None:
    """Lemma B.2 as stated: no row that fits is rejected, and (B.1) holds on S."""
    accepted = fitting = 0
    for table in b_source.tables_of_s(source.margins):
        entries = [column[row] for column in table]
        accepts, fits = evaluate(program, entries), sum(entries) <= source.margins.rows[row]
        if fits > accepts:
            raise violation("B.2", "that a row that fits is accepted", row=row, entries=entries)
        accepted, fitting = accepted + accepts, fitting + fits
    if accepted > (bound := (1 + eta) ** source.n * fitting):
        raise violation("B.2", "(B.1)", row=row, accepted=accepted, bound=bound)


def check_listed_joint(
    source: TableSource, programs: Sequence[IntervalProgram], count: JointCount
) -> None:
    """Lemma B.3 as stated: the joint count is the number of tables of S that all rows accept."""
    accepted = sum(
        all(
            evaluate(program, [column[i] for column in table]) for i, program in enumerate(programs)
        )
        for table in b_source.tables_of_s(source.margins)
    )
    rounding.check_equal("B.3", "that this is the joint count", count.accepted_by_all, accepted)


def check_probabilities(source: TableSource, row: int, program: IntervalProgram, eta: mpq) -> None:
    """Lemma B.6: the stored P_u(v) satisfy (B.3), and took few breakpoints and probes to find."""
    rounding.check_probes("B.6", program, program.exact.capacity + 2)
    values = _values(source, row, program)
    for layer, kept in program.layers.items():
        for u, probes in kept.probes.items():
            least = mpq(1, source.f[layer][u])
            rounding.check_breakpoint_count("B.6", layer, len(probes), eta, least)
        for u, by_state in values[layer].items():
            for v, stored in zipped(kept.states, kept.probabilities[u]):
                if stored != by_state[v]:
                    where = {"row": row, "layer": layer, "state": v, "source_state": u}
                    raise violation("B.6", "(B.3)", **where, stored=stored, recomputed=by_state[v])


def report(
    source: TableSource, programs: Sequence[IntervalProgram], eta: mpq, count: JointCount
) -> list[LemmaReport]:
    """Every statement of Appendix B, for the programs of all rows and their joint count."""
    margins, small = source.margins, b_source.few_tables(source.margins)
    rows = [(source, row, program, eta) for row, program in enumerate(programs)]

    def box_counts() -> None:
        for total, cells in zipped(margins.columns, source.cells):
            for cell in cells:
                b_source.check_box_count(total, cell.box)

    def enclosure() -> None:
        truth = sum(map(margins.admits, b_source.all_tables(margins)))
        lower = lower_bound(count, source.n, eta, density(source.n, len(programs)))
        check_enclosure("1.4", count, lower, truth)

    reports = [
        outcome(
            "B.1",
            "the cells sort the columns by h, and |S| is at most (n + 1)^m times the estimate",
            lambda: b_source.check_cells(source),
            lambda: b_source.check_density(source, int(count.accepted_by_all)),
        ),
        outcome(
            "B.2",
            "in every row, no edge raises a sum and P_u falls by at most 1 + eta an interval",
            *(partial(check_row, *arguments) for arguments in rows),
        ),
        outcome(
            "B.3",
            "the joint count agrees with the count of each row",
            lambda: check_joint_count("B.3", count),
        ),
        outcome("B.4", "the count of every cell obeys its recurrence", box_counts),
        outcome("B.5", "f obeys its recursion", lambda: b_source.check_completions(source)),
        outcome(
            "B.6",
            "the stored P_u satisfy (B.3); breakpoints and probes are within their bounds",
            *(partial(check_probabilities, *arguments) for arguments in rows),
        ),
    ]
    return [
        *reports,
        consequence("1.4", "the bounds enclose the count", reports, "B.1", "B.2", "B.3"),
        if_small(
            "B.1",
            small,
            "S has its size, holds CT', and is at most (n + 1)^m times as large",
            lambda: b_source.check_listed_set(source),
        ),
        if_small(
            "B.2",
            small,
            "every row's program satisfies (B.1)",
            *(partial(check_listed_row, *arguments) for arguments in rows),
        ),
        if_small(
            "B.3",
            small,
            "all rows accept that many tables of S",
            lambda: check_listed_joint(source, programs, count),
        ),
        if_small(
            "B.5",
            small,
            "the chance of each cell is its frequency in S",
            lambda: b_source.check_listed_probabilities(source),
        ),
        if_small("1.4", small, "the bounds enclose the count", enclosure),
    ]


def _mean(source: TableSource, row: int, program: IntervalProgram) -> StepMean[int]:
    """(B.3) to (B.5) as printed: the chance of a cell, times that of an interval within it."""
    chances = cache(source.cell_probabilities)

    def mean(layer: int, u: int, v: int, after: Values[int]) -> mpq:
        total, column = mpq(0), source.margins.columns[layer]
        for (z, box, size), target in source.moves[layer][u]:
            for low, high, w in program.edges(layer, v, *box[row]):
                if after[target][w]:
                    within = box_count(column, (*box[:row], (low, high), *box[row + 1 :]))
                    total += chances(layer, u)[z] * mpq(within, size) * after[target][w]
        return total

    return mean


def _values(source: TableSource, row: int, program: IntervalProgram) -> list[Values[int]]:
    return rounding.acceptance_values(program, source.states, _mean(source, row, program))

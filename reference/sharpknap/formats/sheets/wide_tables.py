"""Wide tables: a cell for each count, perhaps with labels and totals around them."""

from collections.abc import Sequence
from typing import NamedTuple

from sharpknap.formats.options import ReadOptions
from sharpknap.formats.sheets import headings
from sharpknap.formats.sheets.cells import is_empty, is_number, is_text, is_uncomputed, readings
from sharpknap.formats.sheets.grid import Sheet
from sharpknap.model.errors import InputError
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import natural

Margins = tuple[list[int], list[int]]

_CHANCE_TOTAL = 20
"""Below this grand total, a last row and column may well be sums by chance."""


class _Edge(NamedTuple):
    """The first row or the first column, without the corner, and how to speak of it."""

    cells: list[str]
    given: bool | None
    thing: str
    option: str

    def doubt(self, sheet: Sheet) -> InputError:
        shown = next(filter(is_text, self.cells), None)
        hint = "" if shown is None else f", as it mixes numbers with {quoted(shown)}"
        return InputError(
            f"the first {self.thing} may hold labels or counts{hint}; give --{self.option} or "
            f"--no-{self.option}",
            place=sheet.place(0) if self.thing == "row" else f"column {sheet.columns[0]}",
        )


def wide_margins(sheet: Sheet, options: ReadOptions) -> Margins:
    """The sums of the rows and of the columns, without labels and totals."""
    has_header, has_labels = _label_edges(sheet, options)
    rows = list(range(has_header, len(sheet.rows)))
    columns = list(range(has_labels, len(sheet.columns)))
    if not rows or not columns:
        raise InputError("holds labels but no counts", place=sheet.place(0))
    kinds = ["column labels"] * has_header + ["row labels"] * has_labels
    sheet.notes.append(f"wide table with {' and '.join(kinds) or 'no labels'}")
    row_labels = {i: sheet.rows[i][0] for i in rows} if has_labels else {}
    column_labels = {j: sheet.rows[0][j] for j in columns} if has_header else {}
    total_row, total_column = _labelled_total(row_labels), _labelled_total(column_labels)
    if options.totals == "keep":
        total_row = total_column = None
    rows, columns = [i for i in rows if i != total_row], [j for j in columns if j != total_column]
    flat = counts_at(sheet, rows, columns, options)
    grid = [flat[k * len(columns) : (k + 1) * len(columns)] for k in range(len(rows))]
    _check_totals(sheet, grid, (rows, total_row), (columns, total_column))
    if options.totals != "keep":
        labels = (
            [row_labels.get(i, "") for i in rows],
            [column_labels.get(j, "") for j in columns],
        )
        grid = _without_unlabelled_totals(sheet, grid, labels, (total_row, total_column), options)
    return _margins(grid)


def counts_at(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[int], options: ReadOptions
) -> list[int]:
    """The cells where these rows and columns cross, which must be whole and not negative."""
    values = sheet.numbers(rows, columns, options, whole=True)
    return [
        value
        if isinstance(value, int) and value >= 0
        else natural(value, sheet.place(rows[k // len(columns)], columns[k % len(columns)]))
        for k, value in enumerate(values)
    ]


def _margins(grid: list[list[int]]) -> Margins:
    return [sum(row) for row in grid], [sum(column) for column in zip(*grid, strict=True)]


def _label_edges(sheet: Sheet, options: ReadOptions) -> tuple[bool, bool]:
    """Whether the first row, and the first column, hold labels."""
    top = _Edge(sheet.rows[0][1:], options.header, "row", "header")
    side = _Edge(sheet.column(0, 1), options.labels, "column", "labels")
    in_words = []
    for edge in (top, side):
        verdict = headings.are_words(edge.cells) if edge.given is None else edge.given
        if verdict is None:
            raise edge.doubt(sheet)
        in_words.append(verdict)
    return (
        in_words[0] or _numbers_are_labels(sheet, top, side, in_words[1]),
        in_words[1] or _numbers_are_labels(sheet, side, top, in_words[0]),
    )


def _numbers_are_labels(sheet: Sheet, edge: _Edge, other: _Edge, other_labels: bool) -> bool:
    """Judge an edge of numbers. Labels must be evident, and counts must not look like labels."""
    if edge.given is not None:
        return edge.given
    corner = sheet.rows[0][0]
    inner = [cell for row in sheet.rows[1:] for cell in row[1:]]
    if is_number(corner) and not other_labels:
        cells = [corner, *edge.cells]
        if headings.are_years(cells, inner + other.cells):
            return True
        from_zero = len(cells) > 2 and cells == [str(k) for k in range(len(cells))]
        suspect = from_zero or all(map(headings.is_year, cells))
    elif headings.are_years(edge.cells, inner):
        return True
    elif other_labels:
        if headings.names_labels(corner) and all(edge.cells) and _are_distinct(edge.cells):
            return True
        unlike = not headings.are_one_series([corner, *other.cells])
        suspect = headings.may_name_labels(corner) or (
            unlike and headings.may_be_labels(edge.cells, inner)
        )
    else:  # numbers on both edges, around a corner that is a heading, a gap or a typo
        if other.given is not None:
            return False
        scales = all(headings.may_be_labels(e.cells, inner) for e in (edge, other))
        if scales and (headings.names_labels(corner) or headings.are_years(other.cells, inner)):
            return True
        suspect = is_text(corner) or (corner == "" and _are_distinct(edge.cells))
    # With one line of counts left, it would be no table.
    if suspect and len(other.cells) > 1:
        raise edge.doubt(sheet)
    return False


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells)


def _labelled_total(labels: dict[int, str]) -> int | None:
    marked = [k for k, label in labels.items() if headings.is_total(label)]
    return marked[-1] if marked and len(labels) > 1 else None


def _check_totals(
    sheet: Sheet,
    grid: list[list[int]],
    down: tuple[list[int], int | None],
    across: tuple[list[int], int | None],
) -> None:
    """Each labelled total must be its sum, unless its cell has no value."""
    (rows, total_row), (columns, total_column) = down, across
    row_sums, column_sums = _margins(grid)
    claims: list[tuple[int, int, int]] = []
    if total_column is not None:
        claims += [(i, total_column, total) for i, total in zip(rows, row_sums, strict=True)]
        sheet.notes.append(f"column of totals {quoted(sheet.rows[0][total_column])} dropped")
    if total_row is not None:
        claims += [(total_row, j, total) for j, total in zip(columns, column_sums, strict=True)]
        sheet.notes.append(f"row of totals {quoted(sheet.rows[total_row][0])} dropped")
        if total_column is not None:
            claims.append((total_row, total_column, sum(row_sums)))
    for i, j, total in claims:
        cell = sheet.rows[i][j]
        if not is_empty(cell) and not is_uncomputed(cell) and total not in readings(cell):
            raise InputError(
                f"this total is {quoted(cell)}, but its cells sum to {brief(total)}; correct it, "
                "or give --totals keep if the label is an ordinary one",
                place=sheet.place(i, j),
            )


def _without_unlabelled_totals(
    sheet: Sheet,
    grid: list[list[int]],
    labels: tuple[list[str], list[str]],
    labelled: tuple[int | None, int | None],
    options: ReadOptions,
) -> list[list[int]]:
    """Drop a last row or column of sums if its label hints so, or if a bare table has both."""
    turned = [list(column) for column in zip(*grid, strict=True)]
    row_is_sum = labelled[0] is None and _ends_in_sum(grid, options)
    column_is_sum = labelled[1] is None and _ends_in_sum(turned, options)
    hinted = [headings.mentions_total(edge[-1]) for edge in labels]
    unnamed_pair = row_is_sum and column_is_sum and not labels[0][-1] and not labels[1][-1]
    evident = hinted == [row_is_sum, column_is_sum] or (unnamed_pair and not _may_be_chance(grid))
    if not (row_is_sum or column_is_sum):
        _refuse_stray_totals(labels)
        if options.totals == "drop" and labelled == (None, None):
            raise InputError("--totals drop, but neither the last row nor the last column is a sum")
        return grid
    sums = " and ".join(["row"] * row_is_sum + ["column"] * column_is_sum)
    if not evident and options.totals is None:
        raise InputError(
            f"the last {sums} may be totals, since the sums agree; give --totals drop or "
            "--totals keep"
        )
    _refuse_stray_totals(
        (labels[0][: len(grid) - row_is_sum], labels[1][: len(turned) - column_is_sum])
    )
    sheet.notes.append(f"last {sums} dropped as totals")
    return [row[: len(row) - column_is_sum] for row in grid[: len(grid) - row_is_sum]]


def _ends_in_sum(grid: list[list[int]], options: ReadOptions) -> bool:
    """Two equal rows are no sign of a total, and nor are zeros."""
    if len(grid) < (2 if options.totals else 3) or not any(grid[-1]):
        return False
    return grid[-1] == _margins(grid[:-1])[1]


def _may_be_chance(grid: list[list[int]]) -> bool:
    """Small counts add up by chance, and so do the proportional rows of made-up examples."""
    total = grid[-1][-1]
    return total < _CHANCE_TOTAL or all(
        cell * total == row[-1] * below
        for row in grid
        for cell, below in zip(row, grid[-1], strict=True)
    )


def _refuse_stray_totals(labels: tuple[list[str], list[str]]) -> None:
    for label in filter(headings.mentions_total, labels[0] + labels[1]):
        raise InputError(
            f"{quoted(label)} sounds like a total, but is not the sum of all the others; remove "
            "it, or give --totals keep if the label is an ordinary one"
        )

"""The labels around a wide table, which may take several rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

from sharpknap.formats.options import ReadOptions
from sharpknap.formats.sheets import headings, scales
from sharpknap.formats.sheets.cells import is_number, is_text
from sharpknap.formats.sheets.grid import SAMPLE_ROWS, Sheet
from sharpknap.formats.sheets.headings import LEVELS, heading
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted

BESIDE = 12
"""Lines with which a doubtful one is compared."""


@dataclass
class Side:
    """The rows, or the columns, of a sheet. `labels` has the positions of those with counts.

    They may begin with more labels if they stand `behind` a mere index, or the names of groups.
    `total` is the position of the line that is labelled as their total.
    """

    thing: str
    lines: Sequence[Sequence[str]]
    numbers: Sequence[int]
    labels: dict[int, str]
    behind: Literal["index", "groups"] | None
    total: int | None = None

    def name(self, k: int) -> str:
        """Line k, for a message."""
        return f"{self.thing} {quoted(self.labels[k]) if self.labels[k] else self.numbers[k]}"


class _Edge(NamedTuple):
    """The first row or column without the corner, the lines beside it, and how to speak of it."""

    cells: Sequence[str]
    beside: list[Sequence[str]]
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


def fold_header(sheet: Sheet) -> None:
    """Make one row of a header that takes several, as in a pivot table."""
    rows, depth = sheet.rows, 1
    if any(map(is_number, rows[0])) or not headings.span_groups(rows[0][1:]):
        return
    while depth + 1 < len(rows):
        corner, *cells = rows[depth]
        in_numbers = heading(corner) in ("", "row labels") and not any(map(is_text, cells))
        if not (_are_labels(cells) or (in_numbers if depth == 1 else not any(cells))):
            break
        depth += 1
    corner = next((row[0] for row in reversed(rows[:depth]) if row[0]), "")
    joined = [LEVELS.join(filter(None, cells)) for cells in zip(*rows[:depth], strict=True)]
    rows[:depth], sheet.lines[:depth] = [[corner, *joined[1:]]], [sheet.lines[0]]
    sheet.folded = depth > 1


def sides(sheet: Sheet, options: ReadOptions) -> tuple[Side, Side]:
    """The rows and the columns that lie within the labels."""
    rows, columns = sheet.rows, list(zip(*sheet.rows, strict=True))
    has_header, has_labels = _label_edges(sheet, columns, options)
    header = rows[0] if has_header else [""] * len(columns)
    width = _label_width(header, [column[has_header:] for column in columns]) if has_labels else 0
    down = {i: LEVELS.join(filter(None, rows[i][:width])) for i in range(has_header, len(rows))}
    across = {j: header[j] for j in range(width, len(columns))}
    if not down or not across:
        raise InputError("holds labels but no counts", place=sheet.place(0))
    below = Side("row", rows, sheet.lines, down, None)
    beside = Side("column", columns, sheet.columns, across, None)
    if any(across.values()) and headings.span_groups(header[width:]) and not sheet.folded:
        below.behind = "groups"
    if width:
        first, last = (columns[j][has_header:SAMPLE_ROWS] for j in (0, width - 1))
        if headings.span_groups(first):
            beside.behind = "groups" if width == 1 else None
        elif _is_index(header[width - 1], last) if has_header else scales.are_positions(last):
            beside.behind = "index"
    return below, beside


def _are_labels(cells: Sequence[str]) -> bool:
    """Words without numbers, or numbers that end in a word for their total."""
    texts = list(filter(is_text, cells))
    return bool(texts) and (not any(map(is_number, cells)) or all(map(headings.is_total, texts)))


def _is_index(corner: str, cells: Sequence[str]) -> bool:
    numbers = any(is_number(cell) and not scales.is_date(cell) for cell in cells[:1])
    return numbers and heading(corner) in headings.INDEX_HEADINGS


def _label_width(header: Sequence[str], columns: Sequence[Sequence[str]]) -> int:
    """The labels go on after an index or the names of groups, as far as that is evident."""
    first, width = columns[0][:SAMPLE_ROWS], 1
    grouped = headings.span_groups(first)
    while (grouped or _is_index(header[0], first)) and width + 1 < len(columns):
        title = header[width]
        evident = headings.names_labels(title) if title else grouped and any(header)
        if not (_are_labels(columns[width]) or (evident and width == 1)):
            break
        width += 1
    return width


def _label_edges(
    sheet: Sheet, columns: Sequence[Sequence[str]], options: ReadOptions
) -> tuple[bool, bool]:
    """Whether the first row, and the first column, hold labels."""
    top, side = (
        _Edge(lines[0][1:], [line[1:SAMPLE_ROWS] for line in lines[1:BESIDE]], *rest)
        for lines, rest in (
            (sheet.rows, (True if sheet.folded else options.header, "row", "header")),
            (columns, (options.labels, "column", "labels")),
        )
    )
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
    corner, cells, beside = sheet.rows[0][0], edge.cells[: SAMPLE_ROWS - 1], edge.beside
    neighbours, distinct = other.cells[:SAMPLE_ROWS], len(set(cells)) == len(cells)
    if is_number(corner) and not other_labels:
        cells = [corner, *cells]
        beside = [[first, *line] for first, line in zip(neighbours, beside, strict=False)]
    if scales.are_years(cells, [*chain(*beside)]):
        return True
    if is_number(corner):
        suspect = scales.stands_out(cells, beside)
    elif other_labels:
        if headings.names_labels(corner) and all(cells) and distinct:
            return True
        suspect = scales.may_be_labels(corner, neighbours, cells, beside)
    else:  # numbers on both edges, around a corner that is a heading, a gap or a typo
        evident = all(scales.is_scale(e.cells[:SAMPLE_ROWS], e.beside) for e in (edge, other))
        by_year = scales.are_years(neighbours, [*chain(*beside)])
        if evident and other.given is None and (headings.names_labels(corner) or by_year):
            return True
        suspect = is_text(corner) or (corner == "" and distinct and other.given is None)
    # With one line of counts left, it would be no table.
    if suspect and len(other.cells) > 1:
        raise edge.doubt(sheet)
    return False

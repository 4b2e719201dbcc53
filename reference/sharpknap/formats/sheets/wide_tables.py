"""Wide tables: a cell for each count, perhaps with labels and totals around them."""

from collections.abc import Sequence
from itertools import compress

from sharpknap.formats.found import some
from sharpknap.formats.options import ReadOptions
from sharpknap.formats.sheets import headings
from sharpknap.formats.sheets.cells import is_empty, is_uncomputed, readings
from sharpknap.formats.sheets.extras import leave_out_extras, refuse_percentages
from sharpknap.formats.sheets.frames import Side, sides
from sharpknap.formats.sheets.grid import Sheet
from sharpknap.formats.sheets.headings import heading
from sharpknap.formats.sheets.totals import sums_among
from sharpknap.model.errors import InputError
from sharpknap.model.lists import zipped
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import natural

Margins = tuple[list[int], list[int]]
Grid = Sequence[Sequence[int]]

_CHANCE_TOTAL = 20
"""Below this grand total, a last row and column may well be sums by chance."""
_IF_ORDINARY = "or give --totals keep if the label is an ordinary one"


def wide_margins(sheet: Sheet, options: ReadOptions) -> Margins:
    """The sums of the rows and of the columns, without labels and totals."""
    rows, columns = sides(sheet, options)
    leave_out_extras(sheet, rows, columns, options)
    for side in (rows, columns) if options.totals != "keep" else ():
        marked = [k for k, label in side.labels.items() if headings.is_total(label)]
        if len(marked) == 1 < len(side.labels):  # not read as counts, since it may have gaps
            side.total = marked[0]
            sheet.notes.append(
                f"{side.thing} of totals {quoted(side.labels.pop(marked[0]))} dropped"
            )
    flat, width = counts_at(sheet, [*rows.labels], [*columns.labels], options), len(columns.labels)
    grid: Grid = [flat[k : k + width] for k in range(0, len(flat), width)]
    if options.totals != "keep":
        grid = _without_sums(sheet, grid, rows, columns, options)
    margins = list(map(sum, grid)), list(map(sum, zip(*grid, strict=True)))
    if error := _wrong_total(sheet, rows, columns, margins[1], sum(margins[1])) or _wrong_total(
        sheet, columns, rows, margins[0]
    ):
        raise error
    if options.extras != "keep":
        refuse_percentages(sheet, margins)
    for side in (rows, columns):
        labels = some(map(quoted, side.labels.values())) if any(side.labels.values()) else "none"
        sheet.notes.append(f"{side.thing} labels: {labels}")
    return margins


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


def _wrong_total(
    sheet: Sheet, side: Side, across: Side, sums: Sequence[int], corner: int | None = None
) -> InputError | None:
    """Each cell of a labelled total must be its sum, unless it has no value."""
    if side.total is None:
        return None
    claims = dict(zipped(across.labels, sums))
    if across.total is not None and corner is not None:
        claims[across.total] = corner
    for j, total in claims.items():
        cell = side.lines[side.total][j]
        if not is_empty(cell) and not is_uncomputed(cell) and total not in readings(cell):
            return InputError(
                f"this total is {quoted(cell)}, but its cells sum to {brief(total)}; correct it, "
                + _IF_ORDINARY,
                place=sheet.place(*((side.total, j) if side.thing == "row" else (j, side.total))),
            )
    return None


def _without_sums(
    sheet: Sheet, grid: Grid, rows: Side, columns: Side, options: ReadOptions
) -> Grid:
    """Drop the lines that are sums of others if that is evident, and ask if it is not."""
    turned = list(zip(*grid, strict=True))
    down = _sums(sheet, rows, columns, grid, options)
    across = _sums(sheet, columns, rows, turned, options)
    found = [(rows, k) for k in down] + [(columns, k) for k in across]
    names = " and ".join(some(map(s.name, ks)) for s, ks in ((rows, down), (columns, across)) if ks)
    if not found:
        if options.totals == "drop" and rows.total is None and columns.total is None:
            raise InputError("--totals drop, but no row or column is the sum of others")
        return grid
    labels = [side.labels[k] for side, k in found]
    bare_pair = (down, across) == ([max(rows.labels)], [max(columns.labels)]) and not any(labels)
    evident = all(map(headings.mentions_total, labels)) or (bare_pair and not _may_be_chance(grid))
    if not evident and options.totals is None:
        raise InputError(
            f"{names} may be totals, since the sums agree; give --totals drop or --totals keep"
        )
    sheet.notes.append(f"dropped as totals: {names}")
    kept = [j not in across for j in columns.labels]
    grid = [[*compress(row, kept)] for i, row in zipped(rows.labels, grid) if i not in down]
    for side, k in found:
        del side.labels[k]
    return grid


def _sums(sheet: Sheet, side: Side, across: Side, grid: Grid, options: ReadOptions) -> list[int]:
    """The lines that are sums of others. One that only sounds so is refused."""
    lines = dict(zipped(side.labels, grid))
    hinted = {
        k: None for k, label in side.labels.items() if label and headings.mentions_total(label)
    }
    sums = list(map(sum, zip(*grid, strict=True)))
    # A labelled total that adds up needs every line.
    vouched = side.total is not None and not _wrong_total(sheet, side, across, sums)
    found = (
        [] if vouched else sums_among(lines, hinted, 1 if options.totals and len(lines) == 2 else 2)
    )
    for k in list(lines)[:1] if not vouched else ():
        largest = all(2 * cell >= total for cell, total in zipped(lines[k], sums))
        if largest and heading(side.labels[k]).startswith(("all ", "both ")):
            hinted[k] = None
    for k in sorted(hinted.keys() - set(found)):
        raise InputError(
            f"{quoted(side.labels[k])} sounds like a total, but is not the sum of the others; "
            f"remove it, {_IF_ORDINARY}"
        )
    return found


def _may_be_chance(grid: Grid) -> bool:
    """Small counts add up by chance, and so do the proportional rows of made-up examples."""
    total = grid[-1][-1]
    return total < _CHANCE_TOTAL or all(
        cell * total == row[-1] * below for row in grid for cell, below in zipped(row, grid[-1])
    )

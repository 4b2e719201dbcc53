"""Lists of items or of votes: one column of a sheet, or one row. The limit is not in the file."""

from collections.abc import Sequence

from sharpknap.formats.found import Found
from sharpknap.formats.options import ReadOptions
from sharpknap.formats.sheets import headings
from sharpknap.formats.sheets.cells import is_number, is_text
from sharpknap.formats.sheets.grid import SAMPLE_ROWS, Sheet, sheet_of_text
from sharpknap.formats.sheets.headings import heading
from sharpknap.model.errors import InputError
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import Exact

_OWN_HEADINGS = headings.WEIGHT_HEADINGS | headings.VOTE_HEADINGS
_OTHER_HEADINGS = headings.PROFIT_HEADINGS | headings.INDEX_HEADINGS - {""}
_COPIES_HEADINGS = ("quantity", "qty", "copies", "bound", "bounds", "pieces", "count", "stock")
_LIMIT_LABELS = ("capacity", "quota", "limit", "budget", "threshold", "majority")


def read(document: str, options: ReadOptions) -> list[Found]:
    """The knapsack of a list in delimited text."""
    return [read_sheet(sheet_of_text(document, options), options)]


def read_sheet(sheet: Sheet, options: ReadOptions) -> Found:
    """Weights of at most `options.capacity`, or votes of at least `options.quota`."""
    options.limit()
    if not sheet.rows:
        raise InputError("holds no items")
    has_header = _has_header(sheet, options)
    if options.column is None and _lies_in_a_row(sheet, has_header):
        start = heading(sheet.rows[-1][0]) in _OWN_HEADINGS
        _refuse_gaps(sheet)
        weights = sheet.numbers([len(sheet.rows) - 1], range(start, len(sheet.columns)), options)
        labels = [[cell] for cell in sheet.rows[0][start:]] if has_header else []
        lines = [len(sheet.rows) - 1] * len(weights)
    else:
        j = _weight_column(sheet, options, has_header)
        lines = list(range(has_header, len(sheet.rows)))
        weights = sheet.numbers(lines, [j], options)
        labels = sheet.rows[has_header:] if len(sheet.columns) > 1 else []
        if has_header or labels:
            sheet.notes.append(f"weights from column {sheet.listed([j], has_header)}")
    if not weights:
        raise InputError("no items follow the header", place=sheet.place(0))
    weights = _without_total(sheet, weights, labels, lines, options)
    problem = options.knapsack(weights, name=sheet.name)
    return Found(problem, tuple(sheet.notes))


def _numeric_columns(sheet: Sheet, start: int) -> list[int]:
    """Columns with any number count, so that a typo cannot make another column the only one."""
    sample = sheet.rows[start : start + SAMPLE_ROWS]
    return [
        j
        for j, cells in enumerate(zip(*sample, strict=True))
        if any(map(is_number, cells)) or all(cell[:1].isdigit() for cell in cells)
    ]


def _has_header(sheet: Sheet, options: ReadOptions) -> bool:
    first = sheet.rows[0]
    if options.header is not None:
        return options.header
    if len(sheet.rows) == 1:
        return not any(map(is_number, first))
    if any(heading(cell) in _OWN_HEADINGS for cell in first) and not any(map(is_number, first)):
        return True
    numeric = _numeric_columns(sheet, 1) or range(len(first))
    above = [first[j] for j in numeric if first[j]]
    words = [cell for cell in above if is_text(cell) and not cell[0].isdigit()]
    if above and len(words) == len(above):
        return True
    years = [j for j in numeric if headings.is_year(first[j])]
    if first[0] and headings.may_name_labels(first[0]) and (years or words):
        return True
    lone_year = any(not any(map(headings.is_year, sheet.column(j, 1))) for j in years)
    if words or (lone_year and len(first) > 1) or heading(first[0]) in _OWN_HEADINGS:
        raise InputError(
            "this may be a header or an item; give --header or --no-header", place=sheet.place(0)
        )
    return False


def _lies_in_a_row(sheet: Sheet, has_header: bool) -> bool:
    """One line of numbers, perhaps under the names of the players."""
    if len(sheet.rows) != 1 + has_header or [*map(is_text, sheet.rows[-1])] == [True, False]:
        return False
    names = {heading(cell) for cell in sheet.rows[0]} if has_header else set()
    return not has_header or (len(names) > 2 and not names & (_OWN_HEADINGS | _OTHER_HEADINGS))


def _weight_column(sheet: Sheet, options: ReadOptions, has_header: bool) -> int:
    if options.column is not None:
        return sheet.find_column(options.column, "--column", has_header)
    names = [heading(cell) if has_header else "?" for cell in sheet.rows[0]]
    for j, name in enumerate(names):
        if name in _COPIES_HEADINGS and len(_numeric_columns(sheet, has_header)) > 1:
            raise InputError(
                f"the column {quoted(sheet.rows[0][j])} may give copies of each item, which a list "
                "cannot state; name the weights with --column to count each line once, or use "
                "JSON with bounds",
                place=sheet.place(0),
            )
    candidates = [j for j, name in enumerate(names) if name in _OWN_HEADINGS] or [
        j
        for j in (_numeric_columns(sheet, has_header) if len(names) > 1 else [0])
        if names[j] not in _OTHER_HEADINGS or len(names) == 1
    ]
    if len(candidates) > 1 and names[0] == "" and candidates[0] == 0:
        del candidates[0]  # the unnamed index that pandas and R write
    # Weights that are all unreadable must not hand the choice to some other column.
    rivals = [j for j, name in enumerate(names) if "weight" in name and [j] != candidates]
    if len(candidates) != 1 or rivals:
        choices = sheet.listed(range(len(names)), has_header)
        raise InputError(
            f"cannot tell which column holds the weights; give --column with one of {choices}",
            place=sheet.place(0),
        )
    if not sheet.delimiter and not has_header and sheet.name is None:
        _refuse_inner_separators(sheet, options)
    return candidates[0]


def _refuse_inner_separators(sheet: Sheet, options: ReadOptions) -> None:
    """Without a heading, nothing says that each line holds just one number."""
    for i, [cell] in enumerate(sheet.rows if options.decimal is None else ()):
        if (" " in cell or "," in cell) and is_number(cell):
            raise InputError(
                f"{quoted(cell)} may be one number or several; put one on each line, or give "
                "--decimal point or --decimal comma to read it as one",
                place=sheet.place(i),
            )


def _refuse_gaps(sheet: Sheet) -> None:
    """A sheet drops its empty columns, but in a single row they are missing weights."""
    first = 1 if sheet.name is None else sheet.columns[0]
    for expected, column in enumerate(sheet.columns, first):
        if column != expected:
            raise InputError(
                "an empty cell; fill it in or remove it",
                place=f"{sheet.place(len(sheet.rows) - 1)}, column {expected}",
            )


def _without_total(
    sheet: Sheet,
    weights: list[Exact],
    labels: Sequence[Sequence[str]],
    lines: Sequence[int],
    options: ReadOptions,
) -> list[Exact]:
    """Drop a total that is labelled as one and adds up. Refuse other rows that are not items."""
    if options.totals == "keep":
        return weights
    marked = [k for k, row in enumerate(labels) if any(map(_is_not_an_item, row))]
    k = marked[0] if marked else len(weights) - 1
    adds_up = 2 * weights[k] == sum(weights)
    place = sheet.place(lines[k])
    if marked:
        label = next(filter(_is_not_an_item, labels[k]))
        if len(marked) > 1 or not adds_up or not (headings.is_total(label) or options.totals):
            raise InputError(
                f"{quoted(label)} looks like neither an item nor the total of all the others; "
                "remove it, or give --totals keep to count it as an item",
                place=place,
            )
    elif options.totals is None:
        # A player may well hold half of the votes, so a sum alone proves nothing.
        if adds_up and len(weights) > 2 and labels and _lacks_a_name(labels[k], labels[0]):
            raise InputError(
                "this is the sum of the lines above; give --totals drop or --totals keep",
                place=place,
            )
        return weights
    elif not adds_up:
        raise InputError("--totals drop, but this is not the sum of the others", place=place)
    sheet.notes.append(f"total {brief(weights[k])} dropped ({place})")
    return weights[:k] + weights[k + 1 :]


def _is_not_an_item(cell: str) -> bool:
    return not cell.isdigit() and (headings.mentions_total(cell) or heading(cell) in _LIMIT_LABELS)


def _lacks_a_name(row: Sequence[str], other: Sequence[str]) -> bool:
    return any(cell and not own for own, cell in zip(row, other, strict=True))

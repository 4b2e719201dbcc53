"""What headings and labels say, and whether a first row or column of numbers is labels."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sharpknap.formats.sheets.cells import is_text, readings
from sharpknap.model.numbers import Exact

WEIGHT_HEADINGS = frozenset(("weight", "weights", "w", "wt", "gewicht", "poids", "peso"))
VOTE_HEADINGS = frozenset(("votes", "vote", "seats", "electoral votes", "voting weight"))
PROFIT_HEADINGS = frozenset(("profit", "profits", "value", "values", "price", "p", "v"))
INDEX_HEADINGS = frozenset(("", "rownames", "id", "index", "unnamed", "nr", "rank", "item"))
_LABEL_HEADINGS = INDEX_HEADINGS | {
    *("name", "label", "row", "category", "level", "site", "year", "age", "dose", "grade", "score")
}
# These may also be labels themselves: a school is "state" or "private".
_LIKELY_LABEL_HEADINGS = {"state", "country", "region", "party", "player", "group", "class", "type"}

_TOTAL = re.compile(
    r"all|alle|overall|margins?|\N{GREEK SMALL LETTER SIGMA}|\N{N-ARY SUMMATION}|"
    r"(?:(?:grand|rows?|col|cols|columns?|sub) ?)?(?:totals?|sums?)|totale|totaal|totalt|"
    r"summe|summa|somme|suma|gesamt|gesamtergebnis|insgesamt|total général|итого|合计|合計"
)
_TOTAL_WORDS = frozenset(("total", "totals", "sum"))
_UNIT = re.compile(r"[(\[].*|: [0-9]+$")
_PUNCTUATION = str.maketrans('_.:*#"', " " * 6)
_RANGE = re.compile(r"[<>\u2264\u2265]=? ?[0-9.]+|[0-9.]+ ?(?:\+|[-\u2013] ?[0-9.]+)")
_YEARS = range(1800, 2101)


def heading(cell: str) -> str:
    """A heading without its letter case, punctuation, or a unit in brackets.

    >>> heading("Weight (kg)"), heading("Electoral_Votes")
    ('weight', 'electoral votes')
    """
    bare = _UNIT.sub("", cell[:80].casefold())
    return " ".join(bare.translate(_PUNCTUATION).split())


def is_total(cell: str) -> bool:
    """Whether a label says that its row or column is a total."""
    return _TOTAL.fullmatch(heading(cell)) is not None


def mentions_total(cell: str) -> bool:
    """Whether a label might say so, like "Total cases"."""
    words = heading(cell)
    return bool(_TOTAL.fullmatch(words)) or not _TOTAL_WORDS.isdisjoint(words.split())


def names_labels(corner: str) -> bool:
    r"""Whether a corner cell says that labels lie beside it, like "", "year" or "hair\eye"."""
    return heading(corner) in _LABEL_HEADINGS or "\\" in corner


def may_name_labels(corner: str) -> bool:
    """Whether a corner cell suggests so."""
    return names_labels(corner) or heading(corner) in _LIKELY_LABEL_HEADINGS


def are_words(cells: Sequence[str]) -> bool | None:
    """True for labels in words, False for numbers, and None for a mix that may hide a typo."""
    words = [cell for cell in cells if is_text(cell)]
    if not words:
        return False
    if 2 * len(words) > len(cells) or all(is_total(w) or _RANGE.fullmatch(w) for w in words):
        return True
    return None


def are_years(cells: Sequence[str], others: Sequence[str]) -> bool:
    """Whether cells are evenly spaced years, and no other cell could be a year."""
    if not all(map(is_year, cells)) or any(map(is_year, others)):
        return False
    steps = _steps(cells)
    return len(steps) == 1 and -10 <= min(steps) <= 10 and min(steps) != 0


def is_year(cell: str) -> bool:
    """Whether a cell could be a year."""
    return len(cell) == 4 and cell.isascii() and cell.isdigit() and int(cell) in _YEARS


def may_be_labels(cells: Sequence[str], others: Sequence[str]) -> bool:
    """Whether numbers look more like a scale than like counts: in order, or of another size."""
    steps = _steps(cells)
    if not steps or len(set(cells)) < len(cells):
        return False
    if min(steps) > 0 or (len(steps) == 1 and len(cells) > 2):
        return True
    longest = max(map(len, others), default=0)
    return min(map(len, cells)) > longest + 1 or all(map(is_year, cells))


def are_one_series(headings: Sequence[str]) -> bool:
    """Whether headings run like a, b, c or V1, V2, V3, so that the first is like the others."""
    return all(
        before and before[:-1] == after[:-1] and after and ord(after[-1]) == ord(before[-1]) + 1
        for before, after in pairwise(headings)
    )


def _steps(cells: Sequence[str]) -> set[Exact]:
    """The differences between neighbours, or nothing unless all cells are short numbers."""
    meanings = [
        readings(cell) if len(cell) < 20 and "e" not in cell.lower() else [] for cell in cells
    ]
    if not all(meanings):
        return set()
    return {after[0] - before[0] for before, after in pairwise(meanings)}

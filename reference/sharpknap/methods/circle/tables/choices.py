"""A table's margins, and the choices from which its bounds follow."""

from dataclasses import dataclass
from typing import TypeAlias

Radii: TypeAlias = tuple[int, ...]
"""Distinct and positive, one for each row. Only their ratios matter."""


@dataclass(frozen=True)
class Margins:
    """Positive totals that agree, at least two of each kind, in increasing order."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True)
class Circles:
    """Row i has the radius `radii[i]` and `orders[i]` nodes, an odd number; the last row has one.

    For each row but the last, `below` and `above` hold the radii that bound its aliases. The
    `leaders` are so many of the largest columns, whose damping is bounded one by one.
    """

    radii: Radii
    orders: tuple[int, ...]
    below: tuple[Radii, ...]
    above: tuple[Radii, ...]
    leaders: int


@dataclass(frozen=True)
class Clip:
    """The total of `row` is cut down to `cap`, and `radii` bound the tables that are lost."""

    row: int
    cap: int
    radii: Radii

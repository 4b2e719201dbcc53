"""Rows as bands low <= weights . x <= high over bits, and the ways to restate them."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from math import gcd
from operator import add, mul
from typing import NamedTuple

from sharpknap.methods.circle.rows.proof import require
from sharpknap.model.lists import zipped
from sharpknap.model.system import System


class Band(NamedTuple):
    """`None` leaves an end open. The upper bound must admit `spare` more sums on top."""

    weights: Sequence[int]
    low: int | None
    high: int | None
    spare: int = 0

    @property
    def length(self) -> int | None:
        """How many sums it admits, if it has both ends."""
        return None if self.low is None or self.high is None else self.high - self.low + 1

    def negated(self) -> "Band":
        """The same condition, on minus the sum."""
        require(not self.spare, "a tightened row is negated")
        low, high = (None if end is None else -end for end in (self.high, self.low))
        return Band([-a for a in self.weights], low, high)


class Mass(NamedTuple):
    """An item's masses are zero / denominator and one / denominator."""

    zero: int
    one: int
    denominator: int


def read(system: System) -> tuple[list[Band], list[Mass]]:
    """The tidy bands of a system of bits, and the masses. Certain items are left out."""
    free = [variable for variable in system.variables if len(variable.values) > 1]
    bands = [
        Band([v.weights[j] for v in free], row.low, row.high) for j, row in enumerate(system.rows)
    ]
    stated = ((v.masses or (1, 1), v.denominator) for v in free)
    return tidy(bands), [Mass(zero, one, denominator) for (zero, one), denominator in stated]


def tidy(bands: Iterable[Band]) -> list[Band]:
    """Divide each band by its gcd, and merge it into an earlier one with these weights or minus.

    An end that lies far beyond all sums is moved to just beyond them.

    >>> tidy([Band([2, 4], None, 5), Band([-3, -6], None, -1)])
    [Band(weights=(1, 2), low=1, high=2, spare=0)]
    """
    kept: dict[tuple[int, ...], Band] = {}
    for weights, low, high, spare in bands:
        require(not spare, "a shear follows a tightening")
        divisor = gcd(*weights) or 1
        most = sum(a for a in weights if a > 0) // divisor
        least = sum(weights) // divisor - most
        band = Band(
            [a // divisor for a in weights],
            None if low is None else max(least, min(-(-low // divisor), most + 1)),
            None if high is None else max(least - 1, min(high // divisor, most)),
        )
        if tuple(band.weights) not in kept and tuple((mirror := band.negated()).weights) in kept:
            band = mirror
        key = tuple(band.weights)
        earlier = kept.get(key, band)
        lows = [end for end in (band.low, earlier.low) if end is not None]
        highs = [end for end in (band.high, earlier.high) if end is not None]
        kept[key] = Band(key, max(lows, default=None), min(highs, default=None))
    return list(kept.values())


def contradictory(bands: Iterable[Band]) -> bool:
    """Whether some band admits no sum."""
    return any(band.length is not None and band.length < 1 for band in bands)


def sheared(bands: Sequence[Band], row: int, equality: int, times: int) -> list[Band]:
    """Subtract a multiple of an equality from another row, which changes no solution."""
    require(row != equality >= 0 and bands[equality].length == 1, "a shear needs an equality")
    (weights, low, high, spare), (others, value, _, _) = bands[row], bands[equality]
    low, high = (None if end is None else end - times * (value or 0) for end in (low, high))
    lowered = [a - times * e for a, e in zipped(weights, others)]
    return tidy(replaced(bands, row, Band(lowered, low, high, spare)))


def tightened(bands: Sequence[Band], row: int, by: int) -> list[Band]:
    """Lower an open row's end for the sake of the lower bound."""
    weights, low, high, spare = bands[row]
    require(low is None and by >= 0, "only an open row can be tightened")
    return replaced(bands, row, Band(weights, None, (high or 0) - by, spare + by))


def divided(bands: Sequence[Band], row: int, at_top: bool) -> tuple[list[Band], list[Band]]:
    """The bands without one end of a row, and those that the choices so gained all meet."""
    weights, low, high, _ = bands[row]
    if at_top and high is not None:
        relaxed, beyond = Band(weights, low, None), Band(weights, high + 1, None)
    else:
        require(not at_top and low is not None, "that end is open already")
        relaxed, beyond = Band(weights, None, high), Band(weights, None, (low or 0) - 1)
    kept = [b for b in replaced(bands, row, relaxed) if (b.low, b.high) != (None, None)]
    return kept, replaced(bands, row, beyond)


def closed(bands: Sequence[Band], row: int, depth: int) -> tuple[list[Band], list[Band]]:
    """The bands with a low end for an open row, and those that the choices so lost all meet."""
    band = bands[row]
    require(band.low is None and not band.spare, "only an open row as stated can be closed")
    low = (band.high or 0) - depth
    below = Band(band.weights, None, low - 1)
    return replaced(bands, row, band._replace(low=low)), replaced(bands, row, below)


def overhang(bands: Sequence[Band], tilt: Sequence[int]) -> int:
    """The power of the base by which tightening has lowered Chernoff's bound."""
    return sum(t * band.spare for t, band in zipped(tilt, bands))


def replaced(bands: Sequence[Band], row: int, band: Band) -> list[Band]:
    """With one band changed."""
    return [*bands[:row], band, *bands[row + 1 :]]


def dot(factors: Sequence[int], columns: Sequence[Sequence[int]]) -> Iterator[int]:
    """The sum of factor times column, entry by entry and lazily; endless if there is no column."""
    total: Iterator[int] | None = None
    for factor, column in zipped(factors, columns):
        part = map(mul, repeat(factor), column)
        total = part if total is None else map(add, total, part)
    return repeat(0) if total is None else total

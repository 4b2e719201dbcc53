"""Finding a unit of which the capacity and all weights are nearly whole multiples.

With clustered weights many sums lie just at the capacity, and no finer grid tells on which side.
On the clusters' own lattice the residuals are tiny, and their sign decides.
"""

from collections.abc import Sequence
from fractions import Fraction

_MOST_CELLS = 1 << 20


def lattice_unit(weights: Sequence[int], capacity: int) -> int | None:
    """A unit above 1 at which all residuals together stay below one cell, if one is found.

    >>> lattice_unit([500_003, 250_001, 125_002, 7], 1_000_000)
    125000
    """
    cells = 1
    for a in sorted(set(weights), reverse=True):
        cells *= Fraction(a * cells, capacity or 1).limit_denominator(4 * len(weights)).denominator
        if cells > _MOST_CELLS:
            return None
    unit = capacity // cells
    if unit > 1 and sum(min(a % unit, -a % unit) for a in weights) < unit:
        return unit
    return None

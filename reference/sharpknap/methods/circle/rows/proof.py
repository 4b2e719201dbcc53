"""The free choices of the method. Bad ones give a wide interval or none, and never a wrong one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

Tilt: TypeAlias = tuple[int, ...]
"""For each row a whole t, which stands for the radius z = (1 - 2^-scale)^t."""

Box: TypeAlias = tuple[tuple[int, int], ...]
"""The nodes k with first <= k_j <= last, for a pair (first, last) in each row j."""


class BadChoice(ValueError):
    """A choice breaks a premise of the proof."""


def require(premise: bool, cause: str) -> None:
    """Refuse to go on unless a premise holds."""
    if not premise:
        raise BadChoice(cause)


class Step(NamedTuple):
    """A change to one row, whose number comes first.

    Then `shear` has (equality, times), `tighten` (by), `drop` (*tilt), and `close` (depth, *tilt).
    """

    kind: Literal["negate", "shear", "tighten", "drop", "close"]
    numbers: tuple[int, ...]


class Circle(NamedTuple):
    """The choices for one row.

    It has `nodes` nodes, an odd number, and a die with `faces` faces. `near` and `far` shape the
    cross that boxes cover. The tilts `weaker` and `stronger` bound its aliases.
    """

    nodes: int
    faces: int
    near: int
    far: int
    weaker: int
    stronger: int


class Move(NamedTuple):
    """What becomes of a box: `cut` (row, first k of the upper half), `outside`, `skip`, `evaluate`.

    The last two say what damps it: the terms (level, start, stop), or else the quadratic form.
    """

    kind: Literal["cut", "outside", "skip", "evaluate"]
    numbers: tuple[int, ...] = ()


@dataclass(frozen=True)
class Proof:
    """`bits` is the precision. `pairs` build each level from the last, and `moves` are in preorder.

    Nothing after `tilt` is needed if that shows that there is no solution.
    """

    scale: int
    bits: int
    steps: Sequence[Step]
    tilt: Tilt
    circles: Sequence[Circle] = ()
    pairs: Sequence[Sequence[int]] = ()
    moves: Sequence[Move] = ()

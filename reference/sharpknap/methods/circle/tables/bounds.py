"""The interval that a choice of parameters proves. One that is not allowed is a ValueError."""

from collections.abc import Iterable, Sequence
from math import prod

from sharpknap.methods.circle.tables.chernoff import alias_bound, clip_bound, clipped
from sharpknap.methods.circle.tables.choices import Circles, Clip, Margins
from sharpknap.methods.circle.tables.cover import Cover, Node
from sharpknap.methods.circle.tables.nodes import Nodes
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq

_LEAST_PRECISION = 8
_LEEWAY = 1 + mpq(1, 1024)
"""Every error is overstated by this factor, so that a checker may round in its own way."""


class NodeSum:
    """The sum over all nodes of the clipped table. Refine the `cover`, then `add` its new nodes."""

    def __init__(
        self, margins: Margins, clips: Sequence[Clip], circles: Circles, precision: int
    ) -> None:
        _require_choices(len(margins.rows), clips, circles, precision)
        self.clips, self.circles, self.precision = clips, circles, precision
        inner = clipped(margins, clips)
        self.cover = Cover(inner.columns, circles, precision)
        self._nodes = Nodes(inner, circles, precision)
        self._scale = [scale / prod(circles.orders) for scale in self._nodes.scale]
        self._aliases = _LEEWAY * alias_bound(inner, circles, precision)
        self._lost = _LEEWAY * sum(clip_bound(margins, clip, precision) for clip in clips)
        self._total = self._nodes.value([0] * len(margins.rows))
        self._added = 0

    def pending(self) -> list[Node]:
        """The nodes that the cover leaves to evaluate, and that have not been added."""
        return self.cover.nodes[self._added :]

    def add(self, pending: Iterable[Node]) -> None:
        """Evaluate `pending()`, which the caller may wrap to show progress."""
        for node in pending:
            self._total += 2 * self._nodes.value(node)
            self._added += 1

    def centre(self) -> mpq:
        """The sum so far, in units in which node 0 is about 1."""
        return mpq(self._total, 1 << self.precision)

    def error(self) -> mpq:
        """In the same units, how far the whole sum can be from `centre`."""
        rounding = mpq(4 * (2 * self._added + 1), 1 << self.precision)
        skipped = mpq(self.cover.skipped, 1 << self.cover.bits)
        return _LEEWAY * (skipped + rounding) + 2 * len(self.pending())

    def losses(self) -> mpq:
        """In the same units, the width that aliases and clipping add, which no node removes."""
        return (self._aliases + self._lost) / self._scale[1]

    def interval(self) -> Interval:
        """Bounds on the number of tables."""
        centre, error = self.centre(), self.error()
        error += abs(centre) / (1 << self.precision)  # leeway for the scale
        lower = self._scale[0] * max(centre - error, mpq(0)) - self._aliases
        return lower, self._scale[1] * (centre + error) + self._lost


def _require_choices(m: int, clips: Sequence[Clip], circles: Circles, precision: int) -> None:
    """The side conditions that `chernoff` does not test itself."""
    orders = circles.orders
    if len(orders) != m or orders[-1] != 1 or not all(k > 0 and k % 2 for k in orders):
        raise ValueError("each row needs an odd order, and the last the order 1")
    if len(circles.below) != m - 1 or circles.leaders < 0 or precision < _LEAST_PRECISION:
        raise ValueError("the aliases' radii, the leaders or the precision are out of range")
    for radii in (circles.radii, *circles.below, *circles.above, *(clip.radii for clip in clips)):
        if not len(radii) == len(set(radii)) == m or min(radii) < 1:
            raise ValueError("each row needs a positive radius, and no two may be equal")

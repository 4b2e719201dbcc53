"""What the parts of the method cost, in the meter's steps."""

from collections.abc import Sequence
from dataclasses import dataclass

from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.proof import Proof
from sharpknap.model.meter import Cost

MOST_CIRCLES = 5
"""Each circle multiplies the nodes by about fifteen, so more are out of reach at any size."""
MOST_BITS = 4000
"""Of scale and precision together. The numbers of a certificate then stay short."""
BOX_MEMORY = 700


def scale_for(bands: Sequence[Band]) -> int:
    """Tilts in steps of 2^-scale are fine enough for these weights."""
    return max((sum(map(abs, band.weights)) for band in bands), default=0).bit_length() + 16


@dataclass(frozen=True)
class Prices:
    """For so many `items`, a base 1 - 2^-scale and a precision of `bits`."""

    items: int
    scale: int
    bits: int

    @property
    def _long(self) -> int:
        """In hundredths: how much dearer a product is than one of short numbers."""
        return 90 + self.bits * self.bits // 400

    def memory(self, rows: int) -> int:
        """The levels of terms hold several copies of each weight."""
        return self.items * (400 + rows * (200 + self.scale // 2))

    def tilting(self, rows: int) -> int:
        """One pass over the items under a new tilt."""
        each = 150 + 15 * rows + self.scale * self._long // 100
        return 100 + self.scale * (self.scale + self.bits) // 100 + self.items * each // 100

    def moments(self, rows: int) -> int:
        """Their means and covariances."""
        return (self.items + 20) * (2 + rows * (rows + 5)) * (1 + self.scale**2 // 40_000) // 20

    def solving(self, ends: int, free: int) -> int:
        """One linear system of Newton's method, and the slopes of the ends that it holds fixed."""
        return (30 + (2 + free // 4) * ends**2 + free**4 // 2) * (1 + self.scale**2 // 20_000)

    def kernel(self) -> int:
        """The bounds on one row's coefficients."""
        return self.scale * (150 + self.scale * (self.scale + self.bits) // 300)

    def level(self, terms: int, rows: int) -> int:
        """Building a level from its pairs."""
        return terms * (2 + rows) * (1 + self.scale // 400)

    def terms(self, count: int, rows: int) -> int:
        """Damping one box by so many terms."""
        return 10 + 3 * rows + count * (25 + 10 * rows + self.scale // 6) // 100

    def box(self, rows: int) -> int:
        """Choosing what to do with a box."""
        return 60 + 20 * rows

    def node(self) -> int:
        """Evaluating one node."""
        return 60 + self.items * self._long // 110

    def fixed(self, rows: int) -> int:
        """The bounds, but for their boxes and nodes. Tuning costs about twice as much."""
        passes = (1 + 2 * rows) * self.tilting(rows) + rows * self.kernel()
        return passes + self.level(2 * self.items, rows)

    def interval(self, proof: Proof) -> Cost:
        """Deriving the bounds from a proof."""
        rows = len(proof.circles)
        nodes = sum(move.kind == "evaluate" for move in proof.moves)
        steps = sum(self.tilting(sum(map(bool, numbers))) for _, numbers in proof.steps)
        steps += self.fixed(rows)
        steps += (nodes + 2 * min(nodes, 4**rows)) * self.node()
        for kind, numbers in proof.moves:
            used = numbers[2] - numbers[1] if kind != "cut" and numbers else 0
            steps += self.terms(used, rows)
        return Cost(steps, self.memory(rows))

    def checking(self, proof: Proof) -> Cost:
        """The same by the lone checker."""
        cost = self.interval(proof)
        return Cost(2 * cost.steps, cost.memory)

    def first_guess(self, rows: int) -> Cost:
        """The whole method, if the weights are well spread and at most two rows matter."""
        circles = min(rows, 2)
        steps = 3 * self.fixed(circles) + 5 * (self.tilting(rows) + self.moments(rows))
        return Cost(steps + 60 * self.node() + 1000 * self.box(circles), self.memory(rows))

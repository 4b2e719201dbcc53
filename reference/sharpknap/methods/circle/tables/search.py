"""Refining a node sum until its interval is narrow enough, within the meter's limits."""

from math import prod

from sharpknap.methods.circle.tables import cost
from sharpknap.methods.circle.tables.bounds import NodeSum
from sharpknap.methods.circle.tables.chernoff import clipped
from sharpknap.methods.circle.tables.choices import Margins
from sharpknap.methods.circle.tables.tuning import Tuning
from sharpknap.methods.floats import LN2, exp, log
from sharpknap.methods.request import Request
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import COUNTLESS, Cost, Meter

_ATTEMPTS = 4
_BATCH = 64
_PATIENCE = 60
"""A cover is given up for its trend only once it has used this fraction of the work limit."""


def precision_for(eps: mpq) -> int:
    """Bits for each node, so that a billion roundings are small beside eps."""
    return 38 + int(1 / eps).bit_length()


def narrow_sum(margins: Margins, eps: mpq, request: Request, meter: Meter) -> NodeSum:
    """A node sum whose interval is within 1 + eps."""
    width = min(eps / (1 + eps), mpq(1, 2))
    stated = Tuning(margins, meter)
    for attempt in range(_ATTEMPTS):
        log_share = log(width / 8) - 3 * attempt
        clips = stated.clips(log_share - 1)
        inner = clipped(margins, clips)
        tuning = Tuning(inner, meter) if clips else stated
        circles = tuning.circles(log_share)
        prices = cost.Prices(inner, precision_for(eps), request)
        meter.spend(Cost(prices.setup, prices.memory(0, 0)), cost.NAME)
        found = NodeSum(margins, clips, circles, precision_for(eps))
        expected = exp(min(log(prod(circles.orders)) + tuning.log_chance(), 700))
        if _Search(found, prices, meter).narrow(width, mpq(*expected.as_integer_ratio())):
            return found
    raise LimitError("the circle method finds no circles with few enough aliases for this table")


class _Search:
    def __init__(self, found: NodeSum, prices: cost.Prices, meter: Meter) -> None:
        self._found, self._cover, self._prices, self._meter = found, found.cover, prices, meter
        self._start = meter.spent
        self._angles = 0
        self._places: set[tuple[int, int]] = set()

    def narrow(self, width: mpq, expected: mpq) -> bool:
        """Until the width is this share of the upper bound; False if the losses prevent that."""
        found, allowed = self._found, width * expected * mpq(2, 5)
        while True:
            self._refine(int(allowed * (1 << self._cover.bits)))
            self._evaluate()
            lower, upper = found.interval()
            if upper - lower <= width * upper:
                return True
            centre, error = found.centre(), found.error()
            if 5 * found.losses() > 4 * width * (centre + error) or not self._cover.skipped:
                return False
            room = (width * centre - found.losses()) * mpq(9, 20)
            skipped = mpq(self._cover.skipped, 1 << self._cover.bits)
            allowed = min(max(room, skipped / 8), skipped * mpq(9, 10))

    def _refine(self, allowed: int) -> None:
        cover, prices, meter = self._cover, self._prices, self._meter
        excess: list[float] = []
        milestone = max(2 * cover.refinements, _BATCH)
        while cover.skipped > allowed:
            steps = _BATCH * prices.box + (cover.angles - self._angles) * prices.angle
            self._angles = cover.angles
            meter.spend(Cost(steps, self._memory(cover.refinements)), cost.NAME)
            for _ in range(_BATCH):
                if cover.skipped > allowed:
                    cover.refine()
            if cover.refinements >= milestone and cover.skipped > allowed:
                milestone *= 2
                excess.append(log(mpq(cover.skipped, allowed + 1)) / LN2)
                self._look_ahead(excess)

    def _look_ahead(self, excess: list[float]) -> None:
        """Give up now if the trend says that the cover and its nodes will not fit."""
        cover, prices, meter = self._cover, self._prices, self._meter
        if len(excess) < 2:
            return
        growth = exp(min(cost.doublings_left(excess) * LN2, log(COUNTLESS)))
        every_node = prod(self._found.circles.orders)
        boxes = min(int(growth * cover.refinements), every_node)
        meter.report("covering the nodes", cover.refinements, boxes)
        if (meter.spent - self._start) * _PATIENCE > meter.steps:
            nodes = min(int(growth * len(cover.nodes)), every_node // 2)
            nodes += len(self._found.pending()) - len(cover.nodes)
            steps = (boxes - cover.refinements) * prices.box + nodes * prices.node
            meter.admit(Cost(steps, self._memory(boxes)), cost.NAME)

    def _evaluate(self) -> None:
        pending, known = self._found.pending(), len(self._places)
        self._places.update(place for node in pending for place in enumerate(node))
        steps = len(pending) * self._prices.node + (len(self._places) - known) * self._prices.place
        self._meter.spend(Cost(steps, self._memory(self._cover.refinements)), cost.NAME)
        self._found.add(self._meter.track(pending, "evaluating nodes", len(pending)))

    def _memory(self, refinements: int) -> int:
        return self._prices.memory(refinements, len(self._places))

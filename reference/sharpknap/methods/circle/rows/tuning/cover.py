"""Covering the cross with boxes: cut the one that errs most, until all together err little."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from math import prod
from random import Random

from sharpknap.methods.circle.rows.boxes import halves, outside, roots, volume
from sharpknap.methods.circle.rows.cost import BOX_MEMORY, Prices
from sharpknap.methods.circle.rows.kernels import Kernel
from sharpknap.methods.circle.rows.proof import Box, Circle, Move
from sharpknap.methods.circle.rows.tuning.dampers import Dampers
from sharpknap.methods.circle.rows.tuning.tilts import WHAT
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter

_PROBES = 8


class Cover:
    """Errors are whole numbers, in the unit of `Kernel.weight`s times `Dampers.one`.

    A box errs by psi times its weight, and by psi times `tail` for each of its nodes. The second
    part stays when a node is evaluated.
    """

    def __init__(
        self, circles: Sequence[Circle], kernels: Sequence[Kernel], tail: int, prices: Prices
    ) -> None:
        self._circles, self._kernels, self._tail, self._prices = circles, kernels, tail, prices
        self._moves: dict[Box, Move] = {}
        self._cross = [inner for root in roots(circles) for inner in self._carve(root)]
        self.volume = sum(map(volume, self._cross))
        self.undamped = sum(self._weight(box) for box in self._cross) + tail * self.volume
        self.settled = 0
        """The sum of psi over the boxes that are single nodes."""

    def _carve(self, box: Box) -> Iterator[Box]:
        """Cut off what lies outside the cross, and yield the rest."""
        if outside(box, self._circles):
            self._moves[box] = Move("outside")
            return
        spans = list(zipped(box, self._circles))
        edges = [(row, circle.far) for row, circle in enumerate(self._circles)]
        if sum(max(-first, last) >= circle.near for (first, last), circle in spans) >= 2:
            edges += [(row, circle.near) for row, circle in enumerate(self._circles)]
        for row, edge in edges:
            for at in (edge, 1 - edge):
                if box[row][0] < at <= box[row][1]:
                    for half in self._cut(box, row, at):
                        yield from self._carve(half)
                    return
        yield box

    def _cut(self, box: Box, row: int, at: int) -> tuple[Box, Box]:
        self._moves[box] = Move("cut", (row, at))
        return halves(box, row, at)

    def _weight(self, box: Box) -> int:
        return prod(kernel.weight(*span) for kernel, span in zipped(self._kernels, box))

    def forecast(self, dampers: Dampers, budget: int) -> tuple[int, int]:
        """About how many boxes there will be and their cost, from those around random nodes."""
        random, enough, probes = Random(0), budget // (3 * self.undamped) + 1, []
        rows = len(self._circles)
        for _ in range(_PROBES):
            place = random.getrandbits(32) * self.volume >> 32
            for box in self._cross:
                if (place := place - volume(box)) < 0:
                    break
            psi, numbers = dampers.damp(box, enough)
            while psi > enough and volume(box) > 1:
                box = halves(box, *_middle(box))[random.getrandbits(1)]
                psi, numbers = dampers.damp(box, enough)
            terms = self._prices.terms(numbers[2] - numbers[1] if numbers else 0, rows)
            cost = (
                2 * self._prices.box(rows) + 3 * terms + self._prices.node() * (psi > 30 * enough)
            )
            boxes = self.volume // volume(box)
            probes.append((boxes * cost, boxes))
        usual = sorted(probes)[:-1]  # one may have hit the peak at 0, which is priced apart
        return sum(n for _, n in usual) // len(usual), sum(cost for cost, _ in usual) // len(usual)

    def grow(self, dampers: Dampers, budget: int, expected: int, meter: Meter) -> list[Move] | None:
        """The moves, or `None` if single nodes alone use up most of the budget."""
        heap: list[tuple[int, Box, int]] = []
        rows, total, count, due = len(self._circles), 0, 0, 0
        cutting = 4 * self._prices.box(rows)
        fresh: Sequence[Box] = self._cross
        while True:
            for box in fresh:
                weight, nodes, count = self._weight(box), volume(box), count + 1
                share = budget // (2 * max(2 * expected, count))
                psi, numbers = dampers.damp(box, share // (weight + self._tail * nodes) + 1)
                self._moves[box] = Move("skip", numbers)
                total += psi * (weight + self._tail * nodes)
                if nodes == 1:
                    self.settled += psi
                    error = psi * weight
                    urgency = error * cutting // (cutting + self._prices.node())
                else:
                    urgency = error = psi * (weight + self._tail * nodes)
                heappush(heap, (-urgency, box, error))
            if 8 * self._tail * self.settled > 7 * budget:
                return None
            if total <= budget or not heap:
                return list(self._preorder())
            if count >= due:
                due += 256
                meter.admit(Cost(0, self._prices.memory(rows) + count * BOX_MEMORY), WHAT)
                meter.report("choosing boxes", count, max(2 * expected, due))
            _, box, error = heappop(heap)
            total -= error
            if volume(box) == 1:
                self._moves[box], fresh = Move("evaluate", self._moves[box].numbers), ()
            else:
                fresh = self._cut(box, *_middle(box))

    def _preorder(self) -> Iterator[Move]:
        waiting = roots(self._circles)[::-1]
        while waiting:
            yield (move := self._moves[box := waiting.pop()])
            if move.kind == "cut":
                waiting += halves(box, *move.numbers)[::-1]


def _middle(box: Box) -> tuple[int, int]:
    """The cut that halves the longest side."""
    row = max(range(len(box)), key=lambda j: box[j][1] - box[j][0])
    return row, (box[row][0] + box[row][1] + 1) // 2

"""Estimates of work and memory, fitted by tests/benchmarks/circle_tables.py."""

import math
from collections.abc import Sequence

from sharpknap.methods.circle.tables.choices import Margins
from sharpknap.methods.circle.tables.damping import size_classes
from sharpknap.methods.floats import exp, log
from sharpknap.methods.request import Request
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import COUNTLESS, Cost

NAME = "the circle method"
_LEADERS = 6
_CHECKER_ALLOWANCE = 6
"""The lone checker's cap is over this many default limits."""


def leaders(columns: Sequence[int]) -> int:
    """Bounding the largest columns one by one pays if they hold much of the variance."""
    squares = [c * c for c in columns]
    return _LEADERS if 5 * sum(squares[-_LEADERS:]) > sum(squares) else 0


def count_bits(margins: Margins) -> int:
    """The count is at most 2 to this power."""
    return (len(margins.rows) - 1) * sum(c.bit_length() for c in margins.columns[:-1])


def trial(m: int, columns: int, top: int) -> Cost:
    """Tuning's value of the generating function at one point."""
    length = top.bit_length()
    return Cost(int(m * (150 + columns * 4) * (1 + length / 40) * _slowdown(m * length)))


class Prices:
    """The steps for each piece of a node sum.

    With `check` they include the checker's. With `certify` they are high enough that the checker
    will admit whatever fits the default limits.
    """

    def __init__(self, margins: Margins, precision: int, request: Request) -> None:
        m, length = len(margins.rows), sum(margins.rows).bit_length()
        bits = precision + m * (length + 15)
        self._bytes = 32 + bits // 7
        self._distinct = distinct = len(set(margins.columns))
        classes, pairs = len(size_classes(margins.columns)), m * (m - 1) // 2
        cuts = min(margins.columns[-1], 48 + length // 2)
        totals = min(margins.columns[-1], cuts + classes)
        self._laws = pairs * classes * cuts
        squarings = distinct * (len(margins.columns) // distinct).bit_length()
        checker = 3 * _checker_slowdown(bits + 3 * length + 50)
        factor, long = _both(_slowdown(bits), checker, request), count_bits(margins)
        self.setup = int(factor * (14 * self._laws + 2 * m * m * (400 + length * distinct)))
        self.setup += int(_both(long + len(margins.columns), long * long / 20_000, request))
        self.angle = int(factor * (6 * totals + classes * cuts / 3))
        subsets = m * pairs if leaders(margins.columns) else 0
        self.box = int(factor * (15 + 3 * pairs + pairs * pairs / 8 + 3 * subsets))
        self.node = int(factor * (2 * m * m + (1 + m / 4) * distinct + squarings))
        self.place = int(factor * (600 + (4 + length / 2) * distinct))
        """For one row at one angle."""

    def memory(self, refinements: int, places: int) -> int:
        """The cover, the laws, and the packed powers."""
        boxes = refinements * (700 + self._bytes)
        return boxes + self._bytes * (4 * self._laws + 4 * (places + 8) * self._distinct)


def estimate(margins: Margins, eps: mpq, precision: int, request: Request) -> Cost:
    """The number of boxes is a product over the rows, and grows as few columns dominate."""
    m, columns = len(margins.rows), margins.columns
    dominance = columns[-1] ** 2 / sum(c * c for c in columns)
    accuracy = max(-log(eps), 0)
    side = (1 + dominance) * math.sqrt(20 + 5 * accuracy)
    # Along some lines the nodes fall only like a power, which tells if there are few columns.
    reach = min(exp(accuracy / (len(columns) - 1)), margins.rows[-2])
    refinements = 3 + reach / side
    for r in margins.rows[:-1]:
        refinements = min(refinements * min(side, r + 3), COUNTLESS)
    if refinements == COUNTLESS:
        return Cost(COUNTLESS)
    prices, boxes, places = Prices(margins, precision, request), int(refinements), int(2 * m * side)
    angles = m * (m - 1) * (2 + min(columns[-1].bit_length(), 30))
    tuning = 30 * m * trial(m, 2 * len(size_classes(columns)), columns[-1] << 15).steps
    steps = prices.setup + angles * prices.angle + places * prices.place
    steps += tuning + boxes * (prices.box + prices.node // 3)
    return Cost(steps, prices.memory(boxes, places))


def doublings_left(excess: Sequence[float]) -> float:
    """How often a cover must still double, from the bits by which it missed at each doubling.

    The gain from a doubling grows, and is overrated here, so as not to give up too soon.
    """
    gain = 1.25 * (excess[-2] - excess[-1]) + 0.75
    return excess[-1] / gain


def _both(own: float, checker: float, request: Request) -> float:
    if request.check:
        return own + checker
    return max(own, checker / _CHECKER_ALLOWANCE) if request.certify else own


def _slowdown(bits: int) -> float:
    return 1 + bits / 1500 + (bits / 2500) * (bits / 2500)


def _checker_slowdown(bits: int) -> float:
    """Python's own integers multiply in quadratic time."""
    return 1 + (bits / 500) * (bits / 500)

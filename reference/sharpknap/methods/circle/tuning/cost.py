"""What the circle's stages cost in steps and bytes."""

from collections.abc import Sequence

from sharpknap.methods.circle.bounds import Circle, fine_bits
from sharpknap.methods.circle.fixed import table_shape
from sharpknap.methods.circle.items import Items
from sharpknap.methods.circle.tilt import FEW_VALUES, working_bits
from sharpknap.methods.circle.tuning.aiming import Aim
from sharpknap.model.answers import Answer
from sharpknap.model.gmp import isqrt
from sharpknap.model.meter import Cost
from sharpknap.model.notation import bit_size
from sharpknap.model.system import Variable

SORTING = 8
"""Steps for each number of a problem, to sort its items and summarise them."""


def multiplications(count: int, bits: int) -> int:
    """The steps of so many complex multiplications."""
    return count * (70_000 + bits * (150 + min(bits, 60 * int(isqrt(bits))) // 3)) // 50_000 + 1


class Prices:
    """In steps, for these items on the circle that is aimed at."""

    def __init__(self, items: Items, aim: Aim) -> None:
        bits = working_bits(items, aim.radius, aim.precision)
        fine, entries = fine_bits(aim.radius, aim.order, aim.precision), items.entries
        raising = 2 * (len(items.lists) + len(items.runs)) + 3 * _squarings(items) // 2
        lookups, tables = _tables(aim.order, 2 * entries, bits)
        self.terms = entries + sum(min(len(i.values), FEW_VALUES) ** 2 // 2 for i in items.lists)
        self.kernel = multiplications(8 * table_shape(aim.order, 256)[0] + 20, fine)
        """One window's share of one node."""
        self.node = multiplications(2 * entries + 3 * len(items.runs) + 2 * raising, bits)
        self.node += self.kernel
        self.batch = multiplications(lookups * (entries + len(items.lists)), bits)
        """To reach the first node of a batch, and again to turn from there."""
        self.tilt = 3 * multiplications(entries * (lookups + 2) // 3 + 2 * raising, bits)
        self.tilt += 4 * tables + _tables(aim.order, 256, fine)[1] + 2000
        """The three radii, and all tables."""
        self.level = multiplications(2, bits)
        """For each term of a level."""
        self.block = multiplications(3, bits) // 2
        """For two blocks on one span."""
        self.memory = (self.terms + 5000) * (500 + 2 * bits // 3 + aim.order.bit_length())
        self.memory += lookups * (1 << table_shape(aim.order, 4 * entries)[1]) * (200 + bits // 2)


def _tables(top: int, uses: int, bits: int) -> tuple[int, int]:
    """How many tables a power is looked up in, and the steps to build them."""
    tables, width = table_shape(top, uses)
    fine = bits + top.bit_length()
    return tables, multiplications((tables << width) + 20, fine) + fine * (1 + fine // 5000)


def writing(answer: Answer, numbers: int) -> Cost:
    """Of a certificate for a problem of so many numbers."""
    digits = _digits(answer)
    return Cost(2 * numbers + digits // 2, 150 * numbers + 8 * digits)


def checking(answer: Answer, circles: Sequence[Circle], variables: Sequence[Variable]) -> Cost:
    """No less than the lone checker charges itself, unless the problem has huge denominators."""
    sizes = [v.size if v.masses or not isinstance(v.values, range) else 0 for v in variables]
    entries = 8 + sum(size or min(v.size - 1, 3) for size, v in zip(sizes, variables, strict=True))
    pairs = sum(min(v.size, FEW_VALUES) ** 2 // 2 - 1 for v in variables) + entries
    squarings = sum(2 * (v.copies - 1).bit_length() * (1 + (v.size > 4)) for v in variables)
    steps = 10_000 + 40 * entries + _digits(answer) ** 2 // 5000
    for circle in circles:
        items, ladder, walk = circle.tilt.items, circle.ladder, circle.choices.walk
        near = max(circle.order, int(60 / (1 - circle.radius)), int(2 / circle.radius))
        growth = near * max(near, items.top) * max(near, items.skew * items.copies)
        digits = (circle.tilt.precision + growth.bit_length()) // 3 + 26
        width = min(entries.bit_length() // 2 + 4, 14)
        tables = max(items.top, circle.order).bit_length() // (width - 1) + 1
        work = (len(circle.nodes) + 2) * (3 * entries + 10 * tables + squarings) + 150 * digits
        work += (4 + len(circle.batches)) * entries * tables
        work += (8 * tables << width) + sum((ladder.usable(*s[:2]) + 40) * s.spans for s in walk)
        work += 6 * pairs * len({stretch.rung.scale for stretch in walk})
        work += 6 * sum(rung.terms for rung in {stretch.rung for stretch in walk})
        steps += work * (20_000 + digits * digits) // 10_000
    return Cost(steps, 900 * entries)


def _squarings(items: Items) -> int:
    copies = [item.copies for item in items.lists] + [run.copies for run in items.runs]
    return sum(count.bit_length() for count in copies)


def _digits(answer: Answer) -> int:
    return max(bit_size(answer.lower), bit_size(answer.upper)) // 3

"""From a row's two ends to windows that a circle can enclose, and from those to an interval."""

from collections.abc import Sequence

from sharpknap.methods.circle.bounds import Enclosure, Window
from sharpknap.methods.circle.items import Items
from sharpknap.methods.circle.sizes import Size, ratio
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq

_MARGIN = 64


def clipped(items: Items, low: int | None, high: int | None) -> tuple[int, int]:
    """The ends in the items' unit, and within their sums. No sum is between them if they cross."""
    least = 0 if low is None else max(-(-low // items.unit), 0)
    return least, items.largest_sum if high is None else min(high // items.unit, items.largest_sum)


def window(items: Items, low: int, high: int, reflected: bool) -> Window:
    """The same sums, as the items or their reflection see them."""
    if reflected:
        low, high = items.largest_sum - high, items.largest_sum - low
    return Window(low or None, high)


def tails(items: Items, low: int, high: int) -> dict[bool, Window]:
    """The sums outside the ends, if any: those below, and those above in reflection."""
    ends = {False: low - 1, True: items.largest_sum - high - 1}
    return {reflected: Window(None, end) for reflected, end in ends.items() if end >= 0}


def remainder(total: Size, share: mpq, parts: Sequence[Enclosure], precision: int) -> Enclosure:
    """What `parts` leave of a `share` of the `total`, which is good to this precision."""
    fuzz = mpq(1, 1 << precision)
    low, high = share * (1 - fuzz), share * (1 + fuzz)
    for part in parts:
        scale = ratio(part.unit, total, 2 * precision)
        if scale is None:
            low = mpq(0)
        else:
            low, high = low - part.high * scale[1], high - part.low * scale[0]
    return Enclosure(max(low, mpq(0)), high, total)


def interval(found: Enclosure) -> Interval:
    """Short dyadic bounds, a little wider, so that a checker that rounds otherwise proves them."""
    low, high = found.low * found.unit.value, found.high * found.unit.value
    margin = (high - low) / _MARGIN
    exponent = margin.numerator.bit_length() - margin.denominator.bit_length() - 1
    grain, scale = mpq(2) ** exponent, mpq(2) ** (exponent + found.unit.exponent)
    return max((low - margin) // grain * scale, mpq(0)), -((-high - margin) // grain) * scale

"""What a circle will cost, as if its terms were spread like random numbers of their sizes."""

from collections.abc import Iterator, Sequence
from math import fsum, inf, ldexp, sqrt

from sharpknap.methods.circle.bounds import Window
from sharpknap.methods.circle.items import Items
from sharpknap.methods.circle.tuning.aiming import Aim
from sharpknap.methods.circle.tuning.cost import Prices
from sharpknap.methods.circle.tuning.moments import Group, merged
from sharpknap.methods.floats import LN2, exp, log
from sharpknap.model.meter import COUNTLESS, Cost

_SPAN = 70
"""Steps for a span, beside those for its blocks."""


def forecast(items: Items, aim: Aim, window: Window) -> Cost:
    """The walk is followed an octave of nodes at a time. Sizes are natural logarithms."""
    prices = Prices(items, aim)
    if not aim.walks:
        return Cost(prices.tilt // 2, prices.memory)
    order, flat = log(aim.order), -log(1 - aim.radius)
    flat = flat if window.length is None else min(flat, log(window.length))
    demand, crowd = log(aim.order / (6 * aim.die * aim.tail)), 1 + aim.order / (2 * aim.deviation)
    end = min((demand + log(crowd)) / 2, order - LN2)
    need = max(min(flat + end - order, log(1 + max(end, 0.0) / 2)) - log(aim.skipped) + 0.7, 1.0)
    # The central nodes are evaluated until a normal law's transform is small enough.
    k = min(log(sqrt(need + 2) / 4.2) + max(order - log(aim.deviation), 1.0), order - LN2)
    steps = prices.tilt + 2 * prices.terms * prices.level + (prices.node + _SPAN) * exp(k)
    levels, stride = list(_levels(aim.groups, need)), max((end - k) // 30, 1.0)
    while k < (end := min((demand + log(crowd)) / 2, order - LN2)) - 0.01 and steps < COUNTLESS:
        octave, nodes = (k - order) / LN2 + 0.5, exp(k)
        total = fsum(_damping(group, octave) for group in aim.groups)
        wide = fsum(_damping(group, octave) for group in aim.wide)
        wide = min(wide, fsum(group.q for group in aim.groups if group.bits < -octave))
        best = min(_skipping(level, octave, need, prices) for level in levels)
        if wide > 0.8 * need:
            best = min(best, 50 * _SPAN + prices.terms * prices.level / 2)
        if best == inf:
            crowd += 2 * min(exp(k - 0.9 * (total + wide)), COUNTLESS)
        margin = max(total + wide - need, 0.0)
        evaluated = exp(-4 * margin * margin / (total + wide + 1))
        each = _SPAN + min(prices.terms, 300) * prices.block / 2 + evaluated * prices.node
        best = min(best, nodes * (each + evaluated * (1 - evaluated) * prices.batch))
        steps += best * min(exp(end - k) - 1, stride)
        k += stride * LN2
    return Cost(int(min(steps, COUNTLESS)), prices.memory)


def _damping(group: Group, octave: float) -> float:
    """The mean of 2 q sin^2(pi k d / M), where k / M = 2^octave."""
    return group.q * exp(min(2 * LN2 * (octave + group.bits) + 2.2, 0.0))


def _skipping(level: Sequence[Group], octave: float, need: float, prices: Prices) -> float:
    """The steps for an octave, with the longest spans on which the first groups damp enough."""
    found, terms, before = 0.0, 0.0, 0.0
    for group in (*level, *(Group(level[-1].bits + more, 0.0, 0.0) for more in (1, 2, 3))):
        # A group gives less, the more of a turn its terms make on a span.
        damping = _damping(group, octave)
        found, before, terms = (
            found + 0.4 * before + 0.6 * damping,
            0.4 * damping + 0.6 * before,
            terms + group.terms,
        )
        if found > need + 0.6 * sqrt(found):
            spans = 2 + exp(LN2 * (octave + group.bits + 0.2))
            return spans * (_SPAN + min(1.5 * terms, 12 * need + 100) * prices.block / 2)
    return inf


def _levels(groups: Sequence[Group], need: float) -> Iterator[Sequence[Group]]:
    """Neighbours among n terms differ by about an n-th of their size."""
    yield groups or [Group(1, 0.0, 0.0)]
    while fsum(group.q for group in groups) > 4 * need and groups[-1].bits > 1:
        distinct = [min(group.terms, ldexp(1.0, min(group.bits - 1, 60))) for group in groups]
        groups = merged(
            Group(group.bits - int(n).bit_length(), n / 2, group.q / 4)
            for group, n in zip(groups, distinct, strict=True)
        )
        yield groups

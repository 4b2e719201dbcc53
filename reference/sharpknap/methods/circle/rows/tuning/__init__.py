"""The search for a proof whose interval is narrow enough. Nothing here has to be right."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod, sqrt

from sharpknap.methods.circle.rows.bands import Band, Mass
from sharpknap.methods.circle.rows.cost import BOX_MEMORY, MOST_CIRCLES, Prices, scale_for
from sharpknap.methods.circle.rows.damping import first_level
from sharpknap.methods.circle.rows.kernels import Kernel, tail_factor
from sharpknap.methods.circle.rows.nodes import slack
from sharpknap.methods.circle.rows.proof import Proof
from sharpknap.methods.circle.rows.tilting import Tilting
from sharpknap.methods.circle.rows.tuning.circles import BOXES, TAIL, crossed, guess, rings
from sharpknap.methods.circle.rows.tuning.cover import Cover
from sharpknap.methods.circle.rows.tuning.dampers import Dampers
from sharpknap.methods.circle.rows.tuning.pairs import in_use
from sharpknap.methods.circle.rows.tuning.restating import restated
from sharpknap.methods.circle.rows.tuning.tilts import WHAT, Newton
from sharpknap.methods.floats import log
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import COUNTLESS, Cost, Meter

_WIDENINGS = 4
"""How often the cross may grow because psi has more mass than its peak at 0."""


class DoesNotClose(LimitError):
    """More work would not help."""


def search(
    bands: Sequence[Band],
    masses: Sequence[Mass],
    eps: mpq,
    meter: Meter,
    forecast: Callable[[Cost], None],
) -> Proof:
    """A proof that aims at a width of eps times the answer.

    `forecast` is told what the rest will cost, bounds included, and may refuse.
    """
    items, scale = len(masses), scale_for(bands)
    tilting = Tilting(masses, scale, 32 + (items * int(1 / eps)).bit_length())
    prices = Prices(items, scale, tilting.bits)
    newton = Newton(tilting, prices, meter)
    steps, bands, point, empty = restated(newton, bands, eps)
    proof, rows = Proof(scale, tilting.bits, steps, point.tilt), len(bands)
    if empty or not rows:
        return proof
    if rows > MOST_CIRCLES:
        raise DoesNotClose(f"{WHAT} takes {MOST_CIRCLES} constraints that matter, not {rows}")
    guessed = guess(bands, point, newton.unit)
    room = eps * guessed.share  # the interval's width, over Chernoff's bound
    bits = 32 + int(1 / room).bit_length()
    circles, kernels, peak = rings(newton, bands, point, guessed, eps, bits)
    nodes = _peak_nodes(kernels, peak, room)
    meter.spend(Cost(prices.level(items, rows)), WHAT)
    first = first_level(bands, [c.nodes for c in circles], point.tilted.chances, tilting.bits)
    wasted = 0
    for _ in range(_WIDENINGS):
        circles = crossed(circles, kernels, TAIL * room / (2 * peak))
        tail = tail_factor(kernels, circles)
        cover = Cover(circles, kernels, tail, prices)
        one = 1 << bits + sum(circle.far.bit_length() for circle in circles)
        # Half of the width goes to each end of the interval, and half of that to the conjugates.
        budget = int((TAIL + BOXES) * room * prod(k.one for k in kernels) * one / 4)
        budget = max(budget - tail * one // 2, budget // 8)
        need = log(mpq(3 * cover.undamped * one, budget))
        dampers = Dampers(first, need, max(circle.far for circle in circles), one, prices, meter)
        boxes, work = cover.forecast(dampers, budget)
        nodes = min(nodes, cover.volume)
        boxes += 6 * nodes + 50
        work += nodes * (prices.node() + 20 * prices.box(rows)) + prices.fixed(rows)
        work, before = min(max(work, 6 * wasted), COUNTLESS), meter.spent
        forecast(Cost(work, prices.memory(rows) + 2 * boxes * BOX_MEMORY))
        if moves := cover.grow(dampers, budget, boxes, meter):
            break
        peak, wasted = max(3 * peak, mpq(6 * cover.settled, one)), meter.spent - before
    else:
        raise DoesNotClose(f"{WHAT} does not close here, since too many nodes are not damped")
    points = sum(move.kind == "evaluate" for move in moves) + 1
    bits = max(bits, int(400 * points * (slack(items, points) + 5 * rows) / room).bit_length())
    pairs = in_use(dampers.pairs, moves)
    return replace(proof, bits=bits, circles=circles, pairs=pairs, moves=moves)


def _peak_nodes(kernels: Sequence[Kernel], peak: mpq, room: mpq) -> int:
    """The nodes to evaluate fill half an ellipsoid, out to where psi has fallen far enough."""
    typical = prod(mpq(kernel.height(2), kernel.one) for kernel in kernels)
    fall = log(3 + 20 * peak * typical / room)
    hundredths = prod((sqrt(2.2 * fall / (j + 1)) for j in range(len(kernels))), start=50.0)
    return int(peak * int(hundredths) / 100)

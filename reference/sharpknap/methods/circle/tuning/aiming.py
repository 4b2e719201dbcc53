"""Choosing a circle for a window, as if the tilted sum were normal."""

from dataclasses import dataclass
from math import fsum, inf, pi, sqrt

from sharpknap.methods.circle.bounds import Window
from sharpknap.methods.circle.tuning.moments import Group, Model, Moments, Summary, from_log
from sharpknap.methods.floats import LN2, exp, expm1, log, log1p
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Meter

# Shares of the interval's width. The last three count once at each end, or for each of two radii.
_DIE, _TAIL, _SKIPPED, _ALIASES = 0.33, mpq(1, 6), mpq(1, 16), 0.03
_PLENTY = 500
"""With so much q the walk is cheap, and one circle can serve a wide range of windows."""


@dataclass(frozen=True)
class Demand:
    """A width of `eps` times the window's mass, or if `of_total`, times the mass of all choices.

    As far as is cheap, the circle also serves windows up to `spread` away. The aliases and the
    rounding are kept small even beside a `faint` share of the mass.
    """

    eps: mpq
    of_total: bool = False
    spread: int = 0
    faint: float = 1.0


@dataclass(frozen=True)
class Aim:
    """A circle, and what the walk may leave in `skipped` nodes and in the `tail`, if it is needed.

    Terms damp best at scales up to `widest`. The last three fields describe the terms, for costing.
    """

    radius: mpq
    inner: mpq
    outer: mpq
    order: int
    die: int
    precision: int
    walks: bool
    skipped: mpq
    tail: mpq
    widest: int
    deviation: int
    groups: list[Group]
    wide: list[Group]


def aim_at(summary: Summary, window: Window, demand: Demand, meter: Meter) -> Aim:
    model = Model(summary, window.high, meter)
    high, log_eps = model.measured(window.high) + model.atom / 2, min(log(demand.eps), -LN2)
    # Away from the pole at 1, the outer radius has room. More digits need more room.
    here = model.saddle(high, 1.5 - log_eps / 5)
    rate, deviation = here.rate, sqrt(here.variance + model.atom * model.atom / 12)
    log_share, hazard = _share(model, here, deviation, high, window.length)
    log_share = max(log_share, log_eps - 50 - LN2 * window.high.bit_length())
    walks, asked = True, log_eps
    if demand.of_total:
        chernoff = model.rise(model.at(0.0), here, high) - rate * model.atom / 2
        walks = chernoff > log_eps - 1
        log_eps = min(log_eps - chernoff - log_share, -LN2)
    groups, wide = model.groups(here)
    reach = 4.0 if fsum(group.q for group in groups) > _PLENTY else 1.5
    reach = min(reach, model.measured(demand.spread) / deviation) if demand.spread else 0.0
    log_error = log_eps + log_share - reach * reach / 2
    loss, error = -log_error - log(_ALIASES * demand.faint), from_log(log_error)
    outer, span = _other_rate(model, here, high, loss, -1, 0.0)
    inner, span = _other_rate(model, here, high, loss, 1, span)
    die = 1 + int(from_log(log_eps + log(_DIE / hazard)) * (1 << model.shift))
    order = model.whole(span + reach * deviation) + 2 * die + 2 | 1
    radii = [model.radius(r) for r in (inner, rate, outer)]
    if not 0 < radii[0] < radii[1] < radii[2] < 1:
        raise LimitError("the circle's tuning cannot resolve a sum this concentrated")
    return Aim(
        inner=radii[0],
        radius=radii[1],
        outer=radii[2],
        order=order,
        die=die,
        precision=20 + int((reach * reach / 2 - min(log_eps, asked) - log(demand.faint)) / LN2),
        walks=walks,
        skipped=_SKIPPED * error,
        tail=_TAIL * error,
        widest=min(model.whole(2.5 / rate), summary.items.top).bit_length(),
        deviation=model.whole(deviation) + 1,
        groups=groups,
        wide=wide,
    )


def _share(
    model: Model, here: Moments, deviation: float, high: float, length: int | None
) -> tuple[float, float]:
    """ln(mass / (P(z) z^-high)), and how fast the mass's logarithm grows as the ends move apart."""
    rate, gap = here.rate, model.gap(here.rate)
    x, width = (high - here.mean) / deviation, inf if length is None else model.measured(length)
    log_density = -min(x * x / 2, 18.0) - log(deviation * sqrt(2 * pi))
    if width < deviation / 2 and length is not None:
        log_flat = log(-expm1(-rate * width) / (gap * width)) + log(length) - model.shift * LN2
        return min(log_density + log_flat, 0.0), 2 / width + rate
    log_share, ends = _log_tail(x, rate * deviation), 1.0
    if rate * width < 30:
        beyond = _log_tail(x - width / deviation, rate * deviation) - rate * width
        log_share, ends = log_share + log1p(-min(exp(beyond - log_share), 0.9)), 2.0
    hazard = min(max(ends * exp(log_density - log_share), rate / 2), rate + 8 / deviation)
    return min(log_share + log(rate / gap) - rate * model.atom / 2, 0.0), hazard


def _log_tail(x: float, slope: float) -> float:
    """ln of the mean of e^(slope (X - x)) over X <= x, for a standard normal X."""
    u = abs(slope - x)
    mills = sqrt(pi / 2) / ((pi - 1) * u + sqrt(u * u + 2 * pi))
    if slope >= x:
        return log(mills) - x * x / 2
    return slope * (slope / 2 - x) + log1p(-mills * exp(-u * u / 2))


def _other_rate(
    model: Model, here: Moments, high: float, loss: float, side: int, span: float
) -> tuple[float, float]:
    """A rate on one side, and an order from `span` up at which its aliases are under e^-loss."""
    most = 0.98 * here.rate if side < 0 else inf

    def needed(step: float) -> float:
        return max(model.rise(here, model.at(here.rate + side * step), high) + loss, 1.0) / step

    spread = here.variance + model.slack(here.rate)[1] + model.atom * model.atom
    step = min(sqrt(2 * loss / spread), most)
    best = needed(step)
    for factor in (2.0, 0.5):
        while best > span and (trial := needed(min(step * factor, most))) < 0.97 * best:
            step, best = min(step * factor, most), trial
    return here.rate + side * step, max(best, span)

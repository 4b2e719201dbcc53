"""Placing both tails of a distribution on the page, over a logarithmic axis."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, floor

from sharpknap.model.gmp import mpq
from sharpknap.model.notation import decimal
from sharpknap.model.numbers import Exact
from sharpknap.pictures.scene import FAINT_INK, INK, ROUNDED_INK, TRUE_INK, Line, Scene, Text
from sharpknap.pictures.tails import Band, TailBounds

_WIDTH, _HEIGHT = 860, 540
_LEFT, _RIGHT, _TOP, _BOTTOM = 90, 810, 112, 480
_GRID_INK = "#e4e8ec"
_BAND_INKS = {TRUE_INK: "#b9d5ee", ROUNDED_INK: "#f6cfb2"}
_TICKS = 7


class _Frame:
    """Turns sums and logarithms into pixels."""

    def __init__(self, tails: TailBounds) -> None:
        self.first, self.last = mpq(tails.sums[0]), mpq(tails.sums[-1])
        self.span = self.last - self.first or mpq(1)
        lows = [bounds[0] for bounds in (*tails.at_most, *tails.at_least) if bounds]
        self.depth = max(ceil(-min(lows, default=0)), 1)

    def x(self, t: Exact) -> float:
        return _LEFT + int((t - self.first) / self.span * (_RIGHT - _LEFT) * 100) / 100

    def y(self, logarithm: float) -> float:
        return round(_TOP - logarithm / self.depth * (_BOTTOM - _TOP), 2)


def lay_out(tails: TailBounds, heading: Sequence[str], ends: Sequence[Exact]) -> Scene:
    """Each tail lies within its band. The `ends` of the problem's condition are marked."""
    scene, frame = Scene(_WIDTH, _HEIGHT, heading[0]), _Frame(tails)
    scene.texts += [
        Text(_LEFT, 30, heading[0], 16, centred=False, bold=True),
        Text(_LEFT, 52, heading[1], centred=False),
        Text(_LEFT, 90, "share with sum ≤ t", colour=TRUE_INK, centred=False, bold=True),
        Text(_LEFT + 170, 90, "share with sum ≥ t", colour=ROUNDED_INK, centred=False, bold=True),
        Text(_LEFT + 340, 90, "each is proved to lie in its band", colour=FAINT_INK, centred=False),
        Text((_LEFT + _RIGHT) / 2, _BOTTOM + 46, "t"),
    ]
    _draw_axes(scene, frame)
    xs = [frame.x(t) for t in tails.sums]
    scene.lines += _band(xs, tails.at_most, frame, tails.complete, TRUE_INK)
    scene.lines += _band(xs[::-1], tails.at_least[::-1], frame, tails.complete, ROUNDED_INK)
    for x in (frame.x(t) for t in ends if frame.first <= t <= frame.last):
        scene.lines.append(Line(x, _TOP, x, _BOTTOM, INK, dashed=True))
    return scene


def _band(
    xs: Sequence[float], band: Band, frame: _Frame, complete: bool, ink: str
) -> Iterator[Line]:
    """A tail grows along `xs`, so between two sums it lies between their outer bounds."""
    for (x, here), (next_x, following) in pairwise(zip(xs, band, strict=True)):
        if here and following:
            low, high = frame.y(here[0]), frame.y((here if complete else following)[1])
            middle, width = (x + next_x) / 2, abs(next_x - x)
            yield Line(middle, low, middle, high, _BAND_INKS[ink], thickness=width + 0.3)
            for y, next_y in ((low, frame.y(following[0])), (high, high)):
                yield Line(x, y, next_x, y, ink)
                yield Line(next_x, y, next_x, next_y, ink)


def _draw_axes(scene: Scene, frame: _Frame) -> None:
    for exponent in _ticks(mpq(0), mpq(frame.depth), mpq(1)):
        y = frame.y(-int(exponent))
        scene.lines.append(Line(_LEFT, y, _RIGHT, y, _GRID_INK))
        scene.texts.append(Text(_LEFT - 40, y + 4, f"1e-{exponent}" if exponent else "1", 12))
    digits = len((max(abs(frame.first), abs(frame.last)) * 10 // frame.span).digits()) + 1
    for t in _ticks(frame.first, frame.last, mpq(frame.span.denominator == 1)):
        x = frame.x(t)
        scene.lines.append(Line(x, _TOP, x, _BOTTOM + 5, _GRID_INK))
        label = decimal(t, max(digits, 9) if abs(t) < 10**9 else digits)
        scene.texts.append(Text(x, _BOTTOM + 22, label, 12))
    scene.lines.append(Line(_LEFT, _BOTTOM, _RIGHT, _BOTTOM, FAINT_INK))


def _ticks(first: mpq, last: mpq, least_step: mpq) -> list[mpq]:
    """Multiples of 1, 2 or 5 times a power of ten."""
    span = last - first or mpq(1)
    power = mpq(10) ** (len(span.numerator.digits()) - len(span.denominator.digits()) - 2)
    steps = (power * m * 10**k for k in range(4) for m in (1, 2, 5))
    step = next(s for s in steps if s * _TICKS >= span and s >= least_step)
    return [k * step for k in range(ceil(first / step), floor(last / step) + 1)]

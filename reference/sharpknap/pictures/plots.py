"""Plots of a rounded program that is too large to draw, by matplotlib."""

from math import isfinite

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from sharpknap.pictures.measurements import Curve, Measurements
from sharpknap.pictures.raster import saved
from sharpknap.pictures.scene import FAINT_INK, INK, ROUNDED_INK, TRUE_INK


def render(measured: Measurements, heading: list[str], format_name: str) -> bytes:
    """One layer's staircase, above the widths and the errors of all layers."""
    figure = Figure(figsize=(10, 8), layout="constrained")
    figure.suptitle("\n".join(heading), parse_math=False)
    panels = figure.subplot_mosaic([["steps", "steps"], ["width", "error"]])
    steps, width, error = panels["steps"], panels["width"], panels["error"]

    _draw(steps, _to_the_end(measured.rounded), "rounded", ROUNDED_INK, drawstyle="steps-post")
    _draw(steps, _to_the_end(measured.exact), "exact", TRUE_INK, drawstyle="steps-post")
    sums = "partial sum" if measured.unit == 1 else "partial sum, as a share of the capacity"
    steps.set(title=f"Layer {measured.layer}", xlabel=sums, ylabel="chance of accepting")

    _draw(width, measured.width_bounds, "proved bound", FAINT_INK, linestyle="--")
    _draw(width, measured.widths, "states kept", INK)
    width.set(title="Width", xlabel="layer", ylabel="states", ylim=0)

    _draw(error, measured.error_bounds, "proved bound", FAINT_INK, linestyle="--")
    _draw(error, measured.error_used, "factors used, multiplied", ROUNDED_INK)
    _draw(error, measured.error_true, "worst true error, where known", TRUE_INK, marker=".")
    error.set(title="Error, which builds up from the last layer", xlabel="layer")
    error.set(ylabel="rounded / exact")

    for axes in (steps, error):
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=high - low > 2))
        axes.yaxis.set_major_formatter(FuncFormatter(_power_of_ten))
    for axes in (width, error):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    for axes in panels.values():
        axes.legend(frameon=False)
        axes.spines[["top", "right"]].set_visible(False)
    return saved(figure, format_name)


def _draw(
    axes: Axes,
    curve: Curve,
    label: str,
    colour: str,
    *,
    drawstyle: str = "default",
    linestyle: str = "-",
    marker: str = "",
) -> None:
    points = [(x, y) for x, y in curve if isfinite(y)]
    xs, ys = [x for x, _ in points], [y for _, y in points]
    axes.plot(xs, ys, label=label, color=colour, drawstyle=drawstyle, ls=linestyle, marker=marker)


def _to_the_end(curve: Curve) -> Curve:
    """Probability 0 has no place on a logarithmic axis, so the last step stops short of it."""
    positive = [point for point in curve if isfinite(point[1])]
    if 0 < len(positive) < len(curve):
        positive.append((curve[len(positive)][0], positive[-1][1]))
    return positive


def _power_of_ten(exponent: float, _: int) -> str:
    return f"{10**exponent:.4g}" if abs(exponent) < 5 else f"1e{exponent:.4g}"

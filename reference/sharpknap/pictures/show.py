"""Choosing a picture of a problem, and writing it."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from sharpknap.formats.files import write_atomically
from sharpknap.formats.found import plural
from sharpknap.methods.forms import Forms
from sharpknap.methods.paper import rounded_program
from sharpknap.methods.request import Request
from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Progress
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import Number, natural
from sharpknap.model.problems import Knapsack, Problem, require_problem
from sharpknap.model.sums import Sum
from sharpknap.oracle.counting import request_for
from sharpknap.oracle.restating import RELATIONS, OneSum, condition_of, require_one_sum
from sharpknap.pictures import distribution, dot, svg
from sharpknap.pictures.graph import graph_of
from sharpknap.pictures.layout import lay_out
from sharpknap.pictures.scene import Scene
from sharpknap.pictures.tails import tail_bounds

Picture: TypeAlias = Literal["auto", "program", "plots", "distribution"]
PICTURES: tuple[Picture, ...] = get_args(Picture)

DEFAULT_ETA = "1/2"
"""Coarse, because with the eta of a usual eps a small program merges nothing."""

_DISTRIBUTION_EPS = "1/10"
_SUFFIXES = (".svg", ".png", ".dot", ".gv")
_LEGIBLE = (12, 20)
_DRAWABLE = (40, 80)
"""Items and width up to which a program is drawn by default, and when that is asked for."""
_MOST_DOT_STATES = 100_000


def show(
    problem: Problem,
    path: str | os.PathLike[str],
    *,
    eps: Number | None = None,
    eta: Number | None = None,
    picture: Picture = "auto",
    layer: Number | None = None,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Picture:
    """Draw the rounded program of a knapsack or a sum's distribution, and return which it was.

    The suffix of `path` picks SVG, PNG or DOT. A small program is drawn state by state; a larger
    one gets plots of one `layer` and of the widths and errors. PNG and plots need matplotlib.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError("the name must end in .svg, .png or .dot", place=os.fspath(path))
    if picture not in PICTURES:
        raise InputError(
            f"expected {', '.join(PICTURES)}, found {quoted(picture)}", place="picture"
        )
    plots_wanted, as_dot = picture == "plots" or layer is not None, suffix in (".dot", ".gv")
    if plots_wanted and (as_dot or picture == "program"):
        raise InputError("plots, and the layer that they show, need an SVG or PNG of their own")
    if picture == "distribution" or (picture == "auto" and isinstance(problem, Sum)):
        if as_dot or plots_wanted or eta is not None:
            raise InputError("a distribution is drawn as SVG or PNG, without an eta or a layer")
        eps = _DISTRIBUTION_EPS if eps is None else eps
        request = request_for(eps, None, False, max_work, max_memory, progress)
        _write(_distribution(require_one_sum(problem, "a distribution"), request), path)
        return "distribution"
    if not isinstance(problem := require_problem(problem), Knapsack) or problem.relation == "=":
        hint = "; try --picture distribution" * isinstance(problem, OneSum)
        raise LimitError(
            f"only the program of a single inequality on a knapsack can be drawn{hint}"
        )
    eta = DEFAULT_ETA if eps is None and eta is None else eta
    request = request_for(eps or 0, eta, False, max_work, max_memory, progress)
    rounding, answer = rounded_program(Forms(problem), request)
    heading = [
        _shortened(problem.name) or "The rounded program",
        f"{problem.n} items, capacity {brief(rounding.normal.capacity)}, "
        f"η = {brief(rounding.eta)}: "
        f"{brief(answer.lower)} ≤ {answer.quantity} ≤ {brief(answer.upper)}",
    ]
    if as_dot:
        if problem.n * rounding.program.width > _MOST_DOT_STATES:
            raise LimitError(
                f"DOT is written up to {_MOST_DOT_STATES:,} states; use a larger --eta"
            )
        write_atomically(path, dot.render(graph_of(rounding), heading))
        return "program"
    items, width = _DRAWABLE if picture == "program" or problem.n < 2 else _LEGIBLE
    if not plots_wanted and problem.n <= items and rounding.program.width <= width:
        _write(lay_out(graph_of(rounding), heading), path)
        return "program"
    if picture == "program" or problem.n < 2:
        raise LimitError(
            f"a program is drawn up to {items} items and width {width}, and plots need 2 items; "
            "use a larger --eta, or write DOT"
        )
    _require_matplotlib("plotting a program of this size")
    from sharpknap.pictures import measurements, plots

    measured = measurements.measure(rounding, None if layer is None else natural(layer, "layer"))
    write_atomically(path, plots.render(measured, heading, suffix[1:]))
    return "plots"


def _distribution(problem: OneSum, request: Request) -> Scene:
    ends = condition_of(problem)
    condition = " and ".join(f"{RELATIONS[key]} {brief(end)}" for key, end in ends.items())
    heading = [
        _shortened(problem.name) or "The distribution of the sum",
        plural(problem.n, "item") + f"; dashed: the condition, sum {condition}" * bool(ends),
    ]
    return distribution.lay_out(tail_bounds(problem, request), heading, list(ends.values()))


def _write(scene: Scene, path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() == ".svg":
        write_atomically(path, svg.render(scene))
    else:
        _require_matplotlib("a PNG")
        from sharpknap.pictures import raster

        write_atomically(path, raster.render(scene))


def _shortened(name: str | None) -> str:
    """A name as text that every format can hold."""
    shown = "".join(c if c.isprintable() else " " for c in (name or "")[:81])
    return shown if len(shown) <= 80 else f"{shown[:79]}…"


def _require_matplotlib(what: str) -> None:
    if find_spec("matplotlib") is None:
        raise LimitError(
            f"{what} needs matplotlib: pip install matplotlib, or the extra [plots]. "
            "Without it, a distribution or a small program is drawn as SVG, and any program as DOT"
        )

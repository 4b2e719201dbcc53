"""Choosing a picture of a rounded program, and writing it."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from sharpknap.formats.files import write_atomically
from sharpknap.methods.paper import knapsack
from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Progress
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import Number, natural
from sharpknap.model.problems import Knapsack, Problem, require_problem
from sharpknap.oracle.counting import request_for
from sharpknap.pictures import dot, svg
from sharpknap.pictures.graph import graph_of
from sharpknap.pictures.layout import lay_out

Picture: TypeAlias = Literal["auto", "program", "plots"]
PICTURES: tuple[Picture, ...] = get_args(Picture)

DEFAULT_ETA = "1/2"
"""Coarse, because with the eta of a usual eps a small program merges nothing."""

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
    """Draw the rounded program of a knapsack, and return which picture that was.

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
    if not isinstance(problem := require_problem(problem), Knapsack) or problem.relation == "=":
        raise LimitError("only the program of a single inequality can be drawn")
    eta = DEFAULT_ETA if eps is None and eta is None else eta
    request = request_for(eps or 0, eta, False, max_work, max_memory, progress)
    rounding = knapsack.build(problem, request, sweep=True)
    answer = knapsack.answer_from(problem, rounding, request, sweep=True)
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
        scene = lay_out(graph_of(rounding), heading)
        if suffix == ".svg":
            write_atomically(path, svg.render(scene))
        else:
            _require_matplotlib("a PNG")
            from sharpknap.pictures import raster

            write_atomically(path, raster.render(scene))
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


def _shortened(name: str | None) -> str:
    """A name as text that every format can hold."""
    shown = "".join(c if c.isprintable() else " " for c in (name or "")[:81])
    return shown if len(shown) <= 80 else f"{shown[:79]}…"


def _require_matplotlib(what: str) -> None:
    if find_spec("matplotlib") is None:
        raise LimitError(
            f"{what} needs matplotlib: pip install matplotlib, or the extra [plots]. "
            "Without it, a small program is drawn as SVG and any as DOT"
        )

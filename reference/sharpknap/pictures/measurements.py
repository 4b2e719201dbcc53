"""What the plots show: a layer beside the exact program's, and each layer's width and error."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import inf, log, log10

from sharpknap.methods.paper import Rounding
from sharpknap.methods.sizes import distinct_sums
from sharpknap.model.errors import InputError
from sharpknap.model.estimates import natural_log
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.rounding import Acceptance, interval_ends
from sharpknap.paper.s2_sources import uniform_source

_MOST_EXACT_STATES = 40_000
_MOST_EXACT_INTEGER_STATES = 600
_SAMPLES = 600

Curve = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Measurements:
    """Probabilities and error factors are given by their logarithms to base 10.

    The sums of `layer` are in units of `unit`. The other curves run over the layers; the true error
    is known only for the last ones, where the exact program is narrow enough to build.
    """

    layer: int
    unit: int
    exact: Curve
    rounded: Curve
    widths: Curve
    width_bounds: Curve
    error_used: Curve
    error_true: Curve
    error_bounds: Curve


def measure(rounding: Rounding, layer: int | None) -> Measurements:
    """By default the layer is the first whose exact probabilities are affordable."""
    program, n = rounding.program, rounding.program.n
    exact, first = _exact_tail(rounding)
    layer = first if layer is None else layer
    if not 0 < layer < n:
        raise InputError(f"must be between 1 and {n - 1}", place="layer")
    if layer < first:
        raise LimitError(f"the exact program is too wide before layer {first}", place="layer")
    layers, per_layer = range(n - 1, 0, -1), log_10(1 + rounding.eta)
    used = accumulate(_worst_ratio(rounding, i, rounding.acceptance(i)) for i in layers)
    capacity = max(program.exact.capacity, 0)
    unit = capacity if capacity > 10**6 else 1
    u, chances = next(iter(program.layers[layer].probabilities.items()))
    states, true = program.states(layer), exact.acceptance(layer)
    # The first step is flat, so the view starts a little before its end.
    left = max(states[1] - (capacity - states[1]) // 6 - 1, 0) if len(states) > 1 else 0
    sums = {left + (capacity + 1 - left) * k // _SAMPLES for k in range(_SAMPLES + 1)}
    sums |= {v - d for v in states[1:] for d in (0, 1)} if len(states) < _SAMPLES else set()
    return Measurements(
        layer,
        unit,
        exact=[(v / unit, log_10(true(u, v))) for v in sorted(sums)],
        rounded=[(max(v, left) / unit, log_10(p)) for v, p in zip(states, chances, strict=True)],
        widths=[(i, len(program.states(i))) for i in layers],
        width_bounds=[(i, _width_bound(rounding, i, per_layer)) for i in layers],
        error_used=list(zip(layers, used, strict=True)),
        error_true=[
            (i, _worst_ratio(rounding, i, exact.acceptance(i))) for i in layers if i >= first
        ],
        error_bounds=[(i, (n - i) * per_layer) for i in layers],
    )


def log_10(value: mpq) -> float:
    """Also for rationals beyond the range of a float."""
    return natural_log(value) / log(10)


def _exact_tail(rounding: Rounding) -> tuple[Rounding, int]:
    """The last layers rounded with eta = 0, and the first layer whose probabilities they give."""
    program, normal, n = rounding.program, rounding.normal, rounding.program.n
    source = rounding.source or uniform_source(n)
    integers = isinstance(program, IntervalProgram)
    most = _MOST_EXACT_INTEGER_STATES if integers else _MOST_EXACT_STATES // source.width
    sizes = distinct_sums(normal.weights[::-1], normal.bounds[::-1], normal.capacity)
    built = min(max(sum(size <= most for size in sizes), 1), n - 1)
    return rounding.exact_tail(built), n - built


def _worst_ratio(rounding: Rounding, layer: int, true: Acceptance[int]) -> float:
    """The most that a breakpoint's probability exceeds the given one at the end of its interval."""
    kept, worst = rounding.program.layers[layer], mpq(1)
    for j, end in enumerate(interval_ends(rounding.program.exact, layer, kept.states)):
        for u, chances in kept.probabilities.items():
            if chances[j]:
                worst = max(worst, chances[j] / true(u, end))
    return log_10(worst)


def _width_bound(rounding: Rounding, layer: int, per_layer: float) -> float:
    """The bound that the check of the width, of Lemma 4.6 or of Lemma A.4 holds a layer to."""
    source = rounding.source
    if not per_layer:
        return inf
    if source is None:
        return 2 + sum(log10(u + 1) for u in rounding.normal.bounds[layer:]) / per_layer
    least = (
        min(e.probability for out in edges.values() for e in out) for edges in source.layers[layer:]
    )
    return 1 + len(source.states(layer)) * (2 - sum(map(log_10, least)) / per_layer)

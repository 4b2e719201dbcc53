"""The cost of the paper's constructions and of the sweep."""

from collections.abc import Sequence
from itertools import accumulate

from sharpknap.methods.sizes import (
    capped_product,
    count_bits,
    distinct_sums,
    mass_bits,
    state_counts,
)
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import COUNTLESS, Cost
from sharpknap.model.normal import NormalKnapsack
from sharpknap.model.problems import Knapsack
from sharpknap.paper.s2_sources import SmallSpaceSource
from sharpknap.paper.s3_knapsack import KnapsackProgram


def breakpoints(range_bits: int, eta: mpq) -> int:
    """How often a whole number below 2^range_bits can fall by more than 1 + eta."""
    one_by_one = min(int(1 / eta) + 1, COUNTLESS) if eta else COUNTLESS
    beyond = range_bits - one_by_one.bit_length()
    return one_by_one * (10 + 7 * beyond) // 10 if beyond > 0 else 1 << range_bits


def layer_widths(problem: Knapsack, normal: NormalKnapsack, eta: mpq) -> list[tuple[int, int]]:
    """For layers n down to 1: the states of the source, and a bound on the states kept."""
    n, b, masses = problem.n, normal.capacity, mass_bits(problem.source, problem.n)
    distinct = distinct_sums(normal.weights[::-1], normal.bounds[::-1], b)
    suffix_bits = accumulate((u.bit_length() for u in reversed(normal.bounds)), initial=0)
    most_bits = count_bits(normal.weights, normal.bounds, b)
    widths = []
    for rest, states, bits in zip(range(n), state_counts(problem)[::-1], suffix_bits, strict=False):
        range_bits = masses * rest * 2 // (3 * n) + 1 if masses else min(bits, most_bits)
        # The states of a source see fewer suffixes each, and share some breakpoints.
        kept = breakpoints(range_bits, eta) * (states + 1) // 2
        widths.append((states, min(kept, distinct[rest]) + 1))
    return widths


def knapsack(
    problem: Knapsack, normal: NormalKnapsack, eta: mpq, *, sweep: bool, keep: bool, check: bool
) -> Cost:
    """Rounding one constraint. Unless layers are kept, the sweep over bits holds only two."""
    n, probes = problem.n, max(normal.capacity, 1).bit_length()
    bits = sum(u.bit_length() for u in normal.bounds) + mass_bits(problem.source, n)
    number_size = 1 + (bits + probes) // 600 + eta.denominator.bit_length() // 600
    layers = layer_widths(problem, normal, eta)
    bounds = [1, *reversed(normal.bounds)]
    steps, cells, edges = 0, [0], 1
    for (states, width), u, (_, after) in zip(layers, bounds, [(1, 0), *layers], strict=False):
        cells.append(states * width)
        edges = min(after, u + 1) // 2 + 1 if problem.bounds else 1
        if problem.bounds:
            steps += width * probes * (4 + (after.bit_length() // 2 if sweep else after // 12))
        elif sweep:
            steps += cells[-1] * (3 + keep) // 2 + 40 * states
        else:
            steps += width * probes * 5 // 2 + 3 * cells[-1] + 5 * probes * states
        steps += check * cells[-1] * edges * (25 if problem.source or problem.cardinality else 14)
    held = sum(cells) * (2 + check) if keep or problem.bounds else 7 * max(cells)
    source_size = 400 * sum(state_counts(problem)) + 8 * n * n * keep // 1000
    return Cost(
        steps * number_size * 2 // 3 + (0 if sweep and not problem.bounds else n * n // 60),
        held * (90 + (bits + probes) // 7) + source_size,
    )


def dyer_source(relaxed: Sequence[KnapsackProgram], capacity_bits: int, sweep: bool) -> Cost:
    """Listing Dyer's source, and the least that rounding under it will take."""
    n, k = relaxed[0].n, len(relaxed)
    rows = [distinct_sums(program.weights, [1] * n, program.capacity) for program in relaxed]
    states = sum(
        min(capped_product(sizes), 1 << min(i, 80))
        for i, sizes in enumerate(zip(*rows, strict=True))
    )
    return Cost(states * (6 + 3 * k + (0 if sweep else k * capacity_bits)), states * (400 + 20 * k))


def multi(
    constraints: Sequence[KnapsackProgram],
    source: SmallSpaceSource,
    eta: mpq,
    sweep: bool,
    check: bool,
) -> Cost:
    """Rounding every constraint under Dyer's source, and running the programs side by side."""
    n, steps, cells = source.n, 0, 0
    sizes = source.support_sizes()
    tuples = [len(layer) for layer in sizes]
    for constraint in constraints:
        distinct = distinct_sums(constraint.weights[::-1], [1] * n, constraint.capacity)[::-1]
        for layer in range(1, n + 1):
            each = (
                min(size, breakpoints(size.bit_length(), eta)) for size in sizes[layer].values()
            )
            searches = sum(min(count, distinct[layer]) for count in each)
            width = min(searches, distinct[layer]) + 1
            cells += width * len(sizes[layer])
            tuples[layer] *= width
            steps += 0 if sweep else searches * constraint.capacity.bit_length() * 3 // 2
    joint = [min(count, sizes[0][0], 1 << min(i, 80)) for i, count in enumerate(tuples)]
    steps += cells * (1 + 8 * check) + sum(joint) * (2 + len(constraints))
    return Cost(steps, cells * (50 + 100 * check) + max(joint) * 300)

"""The cost of the paper's constructions and of the sweep."""

from collections.abc import Sequence

from sharpknap.methods.paper.inequality import Inequality
from sharpknap.methods.request import Request
from sharpknap.methods.sizes import (
    capped_product,
    count_bits,
    distinct_sums,
    mass_bits,
    state_counts,
)
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import COUNTLESS, Cost
from sharpknap.model.problems import Knapsack
from sharpknap.paper.b_source import Margins
from sharpknap.paper.s2_sources import SmallSpaceSource
from sharpknap.paper.s3_knapsack import KnapsackProgram


def breakpoints(range_bits: int, eta: mpq) -> int:
    """How often a whole number below 2^range_bits can fall by more than 1 + eta."""
    one_by_one = min(int(1 / eta) + 1, COUNTLESS) if eta else COUNTLESS
    beyond = range_bits - one_by_one.bit_length()
    return one_by_one * (10 + 7 * beyond) // 10 if beyond > 0 else 1 << range_bits


def inequality(stated: Inequality, eta: mpq, request: Request, *, sweep: bool, keep: bool) -> Cost:
    """Rounding one inequality. Unless layers are kept, the sweep holds only two of them."""
    n, check = stated.problem.n, request.check
    if (least := 25 * n * (1 + n // 600)) > request.meter.remaining:
        return Cost(least)  # without a pass over the items
    request.meter.spend(Cost(5 * n), "planning")
    normal, layers = stated.normal, _layers(stated, eta)
    probes = max(normal.capacity, 1).bit_length()
    bits = sum(u.bit_length() for u in normal.bounds) + _mass_bits(stated)
    number_size = 1 + (bits + probes) // 600 + eta.denominator.bit_length() // 600
    steps, cells, after, peak = 0, [0], 0, 0
    for states, width, labels in layers:
        cells.append(states * width)
        edges = min(after, labels) // 2 + 1 if stated.integers else (labels + 1) // 2
        if stated.integers:
            steps += width * probes * (4 + (after.bit_length() // 2 if sweep else after // 12))
        elif sweep:
            steps += states * max(width, after) * edges * (3 + keep) // 2 + 40 * states + labels
            peak = max(peak, states * min(after * labels, normal.capacity + 2) * 3)
        else:
            steps += (width * probes * 5 // 2 + 3 * cells[-1] + 5 * probes * states) * edges
            peak = max(peak, width * probes * labels // 2)
        steps += check * cells[-1] * edges * (25 if stated.has_source else 14)
        after = width
    held = peak + (sum(cells) * (2 + check) if keep or stated.integers else 2 * max(cells))
    edges = sum(states * (2 if stated.integers else labels) for states, _, labels in layers)
    listing = check * (n <= 12) * 15 * n * min(capped_product(k for _, _, k in layers), 4096)
    return Cost(
        steps * number_size * 2 // 3
        + (0 if sweep and not stated.integers else n * n // 60)
        + listing,
        held * (90 + (bits + probes) // 7) + 200 * edges + 8 * n * n * keep // 1000,
    )


def _layers(stated: Inequality, eta: mpq) -> list[tuple[int, int, int]]:
    """For layers n down to 1: the source's states, a bound on those kept, and the labels read."""
    problem, normal, masses = stated.problem, stated.normal, _mass_bits(stated)
    n, b = problem.n, normal.capacity
    if isinstance(problem, Knapsack):
        sources, labels = state_counts(problem), [u + 1 for u in normal.bounds]
    else:
        sources, labels = [1] * (n + 1), [variable.size for variable in stated.variables]
    distinct = distinct_sums(normal.weights[::-1], normal.bounds[::-1], b)
    most_bits = count_bits(normal.weights, normal.bounds, b)
    layers, suffixes, bits = [], 1, 0
    for rest, states, read in zip(range(n), sources[::-1], [1, *labels[::-1]], strict=False):
        suffixes, bits = min(suffixes * read, COUNTLESS), bits + (read - 1).bit_length()
        range_bits = masses * rest * 2 // (3 * n) + 1 if masses else min(bits, most_bits)
        # The states of a source see fewer suffixes each, and share some breakpoints.
        kept = breakpoints(range_bits, eta) * (states + 1) // 2
        layers.append((states, min(kept, distinct[rest], suffixes) + 1, read))
    return layers


def _mass_bits(stated: Inequality) -> int:
    if isinstance(stated.problem, Knapsack):
        return mass_bits(stated.problem.source, stated.problem.n)
    if all(variable.masses is None for variable in stated.variables):
        return 0
    return sum(2 * sum(v.masses or [v.size]).bit_length() for v in stated.variables)


def dyer_source(
    constraints: Sequence[KnapsackProgram], relaxed: Sequence[KnapsackProgram], sweep: bool
) -> tuple[Cost, Cost]:
    """Listing Dyer's source, and the least that rounding under it will then take."""
    n, k = relaxed[0].n, len(relaxed)
    rows = [distinct_sums(program.weights, [1] * n, program.capacity) for program in relaxed]
    states = sum(
        min(capped_product(sizes), 1 << min(i, 80)) * (1 + (n - i) // 600)
        for i, sizes in enumerate(zip(*rows, strict=True))
    )
    searches = 0 if sweep else sum(program.capacity.bit_length() for program in constraints)
    memory = states * (400 + 20 * k)
    return Cost(states * (6 + 3 * k), memory), Cost(states * (6 + 3 * k + searches), memory)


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
    steps += len(constraints) * 15 * n * 2**n if check and n <= 12 else 0
    return Cost(steps, cells * (50 + 100 * check) + max(joint) * 300)


def table_source(margins: Margins) -> Cost:
    """Listing the cells and the states of S."""
    m, top, rows = len(margins.rows), margins.top, sorted(margins.rows)
    states, moves, listed, filled = 1, 0, m * top * len(margins.columns), 0
    for layer, c in enumerate(margins.columns, 1):
        cells = _cells(rows, top, c) * (1 + m // 2 * (top < rows[-1]))
        filled += c
        listed, moves = listed + cells, moves + states * cells
        most = _cells(rows, top, filled) * (1 + layer * m // 2 * (top < rows[-1]))
        states = min(states * cells, most)
        if moves + listed > COUNTLESS:
            break
    return Cost(moves * 3 + listed * (8 + (1 << min(m, 80)) // 2), moves * 60 + listed * 500)


def _cells(rows: Sequence[int], top: int, total: int) -> int:
    sides = [min(top * total // r, total, top, r) + 1 for r in rows[:-1]]
    spreads = capped_product(range(total + 1, total + len(rows)))
    simplex = spreads // capped_product(range(1, len(rows))) if spreads < COUNTLESS else COUNTLESS
    return max(min(capped_product(sides), simplex), 1)

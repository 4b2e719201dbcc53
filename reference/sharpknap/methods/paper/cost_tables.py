"""The cost of the paper's construction for tables."""

from collections.abc import Sequence

from sharpknap.methods.paper.cost import breakpoints
from sharpknap.methods.sizes import capped_product
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost
from sharpknap.paper.b_source import Margins, TableSource


def source(margins: Margins) -> Cost:
    """Listing the cells and the states of S."""
    m, top, rows = len(margins.rows), margins.top, sorted(margins.rows)
    states, moves, listed, filled = 1, 0, m * top * len(margins.columns), 0
    for layer, c in enumerate(margins.columns, 1):
        cells = _cells(rows, top, c) * (1 + m // 2 * (top < rows[-1]))
        filled += c
        listed, moves = listed + cells, moves + states * cells
        states = min(
            states * cells, _cells(rows, top, filled) * (1 + layer * m // 2 * (top < rows[-1]))
        )
    return Cost(moves * 2 + listed * (8 + (1 << min(m, 80)) // 2), moves * 60 + listed * 500)


def widths(source: TableSource, row: int, eta: mpq) -> list[int]:
    """For layers 0 to n, about how many states the row's program keeps."""
    most = source.margins.rows[row] + 2
    inner = [min(_searches(source, row, layer, eta), most) for layer in range(1, source.n)]
    return [1, *inner, 2][: source.n + 1]


def row_layer(source: TableSource, row: int, layer: int, after: int, eta: mpq, check: bool) -> Cost:
    """Rounding one layer of a row's program, when the next layer has `after` states."""
    r, m, states = source.margins.rows[row], len(source.margins.rows), source.states(layer)
    if layer == source.n:
        return Cost(len(states) * (10 + 2 * r.bit_length()), 400 * len(states))
    moves = sum(len(source.moves[layer][u]) for u in states) // len(states) + 1
    reach = min(source.margins.columns[layer] + 1, r)
    split = min(after * reach // (r + 1) + 1, reach) * (r > source.margins.top)
    each = (
        4 + moves * 3 // 2 + split * (moves // (source.margins.top + 1) + 1) * (3 + (1 << m)) // 2
    )
    searches = _searches(source, row, layer, eta)
    cells = len(states) * min(searches, r + 2)
    return Cost((searches * r.bit_length() + cells * (1 + 10 * check)) * each, cells * 200)


def joint(source: TableSource, all_widths: Sequence[Sequence[int]]) -> Cost:
    """The recursion over the states of all rows."""
    m, states, steps, held = len(all_widths), 1, 0, 1
    for layer in range(source.n):
        cells = len(source.cells[layer])
        after = sorted(row[layer + 1] for row in all_widths)
        reach = source.margins.columns[layer] + 1
        parts = cells + capped_product(min(m * width // 2, reach) for width in after[1:])
        steps += states * (cells * 2 * m + parts * (4 + m + (1 << m)))
        most = len(source.states(layer + 1)) + m * capped_product(after[1:]) * (layer + 1)
        states = min(states * parts, most)
        held += states + parts
    return Cost(steps, held * (400 + 100 * m))


def _cells(rows: Sequence[int], top: int, total: int) -> int:
    sides = [min(top * total // r, total, top, r) + 1 for r in rows[:-1]]
    simplex = capped_product(range(total + 1, total + len(rows))) // capped_product(
        range(1, len(rows))
    )
    return max(min(capped_product(sides), simplex), 1)


def _searches(source: TableSource, row: int, layer: int, eta: mpq) -> int:
    most = source.margins.rows[row] + 2
    completions = [source.f[layer][u] for u in source.states(layer)]
    each = (min(f + 1, most, breakpoints(f.bit_length(), eta)) for f in completions)
    return sum(each) // 2 + len(completions)

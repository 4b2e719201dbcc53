"""The counts that faults and mutants are tried on, and what becomes of each."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import compress, product
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from sharpknap import (
    Item,
    Knapsack,
    LayeredSource,
    LemmaViolation,
    MarkovSource,
    MultiKnapsack,
    ProductSource,
    Sum,
    SymmetricSource,
    Table,
    count,
)
from sharpknap.lemmas import b_source, exhaustive
from tests.support import brute_force


class Case(NamedTuple):
    """The problem is built anew each time, as building it may be at fault."""

    problem: Callable
    options: dict
    truth: Callable = brute_force.truth


def by_sums(problem):
    """The count of many bits with small weights, from the ways to reach each sum.

    For each sum of a second row, those ways are the digits of one number.
    """
    n, bits = problem.n, problem.n + 1
    if isinstance(problem, MultiKnapsack):
        rows, (capacity, most) = problem.weights, problem.capacities
        wanted = range(most + 1)
    else:
        rows, capacity = (problem.weights, [int(bool(problem.cardinality))] * n), problem.capacity
        wanted = [problem.cardinality or 0]
    ways = Counter({0: 1})
    for a, b in zip(*rows, strict=True):
        ways.update({w + b: digits << a * bits for w, digits in ways.items()})
    fitting = sum(ways[w] for w in wanted) & (1 << (capacity + 1) * bits) - 1
    at_most = fitting % ((1 << bits) - 1)  # the sum of its digits
    return 2**n - at_most if getattr(problem, "relation", "") == ">" else at_most


def by_halves(problem):
    """The count of bits with large weights, from the sums of each half."""
    left, right = (
        sorted(sum(compress(half, x)) for x in product((0, 1), repeat=len(half)))
        for half in (problem.weights[::2], problem.weights[1::2])
    )
    return sum(bisect_right(right, problem.capacity - v) for v in left)


def by_two_rows(table):
    """The ways to fill the first of two rows."""
    ways = Counter({0: 1})
    for c in table.columns:
        before, ways = ways, Counter()
        for v, k in before.items():
            ways.update(dict.fromkeys(range(v, v + c + 1), k))
    return ways[table.rows[0]]


WEIGHTS, SIGNED = [3, 5, 7, 9, 11, 13], [3, -5, 7, "9/2", -11, 13]
CHANCES = ["1/3", "1/5", "9/10", "1/2", 1, "2/7"]
LAYERS = [[("1/3", 0, 1), ("4/5", 1, 0)]] * 6
MANY = [Random(item).randrange(1, 200) for item in range(48)]
FEW = [Random(item).randrange(1, 12) for item in range(100, 148)]
PROBLEMS = {
    "ones": lambda: Knapsack([1] * 13, 6),
    "fair ones": lambda: Knapsack([1] * 6, 3, source=ProductSource(["1/2"] * 6)),
    "merging": lambda: Knapsack([14, 7, 13, 7, 1, 5, 9, 8], 32),
    "near ties": lambda: MultiKnapsack(
        [[1000 + d for d in (2, 2, 5, 8, 4, 1, 7, 2, 0, 7)]], [6020]
    ),
    "tight rows": lambda: MultiKnapsack([[18, 31, 98, 62, 46], [79, 37, 87, 46, 76]], [127, 162]),
    "loose rows": lambda: MultiKnapsack([[60, 7, 54, 25, 71], [82, 11, 93, 17, 2]], [108, 102]),
    "bits": lambda: Knapsack(WEIGHTS, 24),
    "signed": lambda: Knapsack(SIGNED, 4, relation=">"),
    "integers": lambda: Knapsack([4, -7, 3], 12, bounds=[9, 3, 6]),
    "coins": lambda: Knapsack([5, 10, 25], 50, bounds="unbounded"),
    "cardinality": lambda: Knapsack([3, -5, 7, 9, 11, 13], 19, cardinality=3),
    "product": lambda: Knapsack(SIGNED, 0, source=ProductSource(CHANCES)),
    "markov": lambda: Knapsack(WEIGHTS, 24, source=MarkovSource("1/2", "1/4", "9/10")),
    "symmetric": lambda: Knapsack(
        WEIGHTS, 24, source=SymmetricSource([0, "1/6", 0, "1/2", "1/3", 0, 0])
    ),
    "layers": lambda: Knapsack(WEIGHTS, 24, source=LayeredSource(LAYERS)),
    "sum": lambda: Sum([Item([1, 3, 9], [1, 2, 3], copies=3), [0, "1/2", 4, 4]], above=15),
    "multi": lambda: MultiKnapsack(
        [[300, -500, 702, 901, 99], [810, -90, 70, 100, 805]], [700, 885]
    ),
    "table": lambda: Table([9, 12], [6, 7, 8]),
    "three rows": lambda: Table([2, 3, 4], [3, 2, 4]),
    "lopsided": lambda: Table([400, 400], [5, 395, 400]),
    "idle row": lambda: MultiKnapsack([WEIGHTS, [1, -1, 1, 1, 1, 1], [1] * 6], [24, 1, 6]),
    "range": lambda: Sum([Item([1, 3, 9], [1, 2, 3], copies=3), [0, 2, 5]], at_least=12, below=21),
    "large": lambda: Knapsack([Random(item).getrandbits(30) for item in range(20)], 1 << 32),
    "very many": lambda: Knapsack([Random(item).randrange(1, 500) for item in range(150)], 14_000),
    "many": lambda: Knapsack(MANY, 2000),
    "many above": lambda: Knapsack(MANY, 2700, relation=">"),
    "many chosen": lambda: Knapsack(MANY, 1900, cardinality=20),
    "many rows": lambda: MultiKnapsack([[a // 16 + 1 for a in MANY], FEW], [150, 130]),
}
TRUTHS = dict.fromkeys(["ones", "many", "many above", "many chosen", "many rows"], by_sums)
TRUTHS |= {
    "very many": by_sums,
    "large": by_halves,
    "lopsided": by_two_rows,
    "coins": lambda _: 36 + 12 + 1,
}


def cases(method, names, **options):
    return {
        f"{name} by {method}": Case(
            PROBLEMS[name], {"method": method, **options}, TRUTHS.get(name, brute_force.truth)
        )
        for name in names
    }


CASES = {
    **cases("paper", ["ones", "bits", "signed", "coins", "cardinality", "product", "markov"]),
    **cases("paper", ["symmetric", "layers", "sum", "three rows", "fair ones", "tight rows"]),
    **cases("paper", ["integers", "multi", "table"], eta="1/4"),
    **cases("paper", ["lopsided"], eta=3),
    **cases("sweep", ["integers"], eps=1),
    **cases("sweep", ["merging", "loose rows"], eta="1/2"),
    **cases("sweep", ["near ties"], eta="1/5"),
    **cases("sweep", ["signed", "product", "sum", "multi"]),
    **cases("exact", ["bits", "signed", "integers", "coins", "cardinality", "product", "markov"]),
    **cases("exact", ["sum", "range", "multi", "idle row", "table", "three rows", "many"]),
    **cases("exact", ["large", "symmetric", "layers", "lopsided"]),
    **cases("grid", ["very many"], eps=1),
    **cases("grid", ["signed", "coins", "product", "sum", "multi", "lopsided", "many"], eps="1/2"),
    **cases("circle", ["many", "many above", "many chosen", "many rows"], eps="1/2"),
    **cases("circle", ["coins", "sum", "range", "table", "three rows"], eps="1/2"),
}


@cache
def truth(name):
    """Ask before planting a fault."""
    return CASES[name].truth(CASES[name].problem())


def verdict(name, check):
    """One of "raised", "right", "wrong", and "wrong and established", which must never occur.

    The exhaustive checks are off, as they would be at any real size.
    """
    problem, options, _ = CASES[name]
    with patch.object(exhaustive, "MAX_INPUTS", 0), patch.object(b_source, "MAX_TABLES", 0):
        try:
            answer = count(problem(), check=check, max_work=10, **options)
        except LemmaViolation:
            return "raised"
    if answer.lower <= truth(name) <= answer.upper:
        return "right" if answer.established or not check else "right, on trust"
    return "wrong and established" if answer.established else "wrong"

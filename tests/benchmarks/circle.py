"""The circle method's reach on one row: `python -m tests.benchmarks.circle [--write]`.

Each row is `count` with the method auto, in a process of its own, and is held against its target.
"""

import sys
from random import Random

from sharpknap import Item, ProductSource, Sum
from tests.benchmarks.measuring import measure, publish
from tests.benchmarks.problems import bits_problem, chances, knapsack


def drawn(n, draw):
    random = Random(n)
    return knapsack([1 + int(draw(random)) for _ in range(n)])


def binomial():
    return Sum([Item([0, 1], ["7/10", "3/10"], 30_000_000)], at_least=9_012_000)


# A name, the problem, eps, and the most yardsticks and megabytes that it may take.
REACH = [
    ("100 items", lambda: bits_problem(100), "1e-2", None, None),
    ("1,000 items", lambda: bits_problem(1000), "1e-4", 0.5, None),
    ("1,000 items", lambda: bits_problem(1000), "1e-6", None, None),
    ("10,000 items", lambda: bits_problem(10_000), "1e-6", 1, None),
    (
        "10,000, log-uniform",
        lambda: drawn(10_000, lambda r: 2 ** (40 * r.random())),
        "1e-6",
        1,
        None,
    ),
    (
        "10,000, Pareto",
        lambda: drawn(10_000, lambda r: 2**20 * r.paretovariate(1.1)),
        "1e-6",
        1,
        None,
    ),
    ("10,000 integers up to 10^6", lambda: bits_problem(10_000, bounds=10**6), "1e-6", 2, None),
    (
        "10,000, product source",
        lambda: bits_problem(10_000, source=ProductSource(chances(10_000))),
        "1e-6",
        2,
        None,
    ),
    ("100,000 items", lambda: bits_problem(100_000), "1e-9", 4, 300),
    ("100,000 items", lambda: bits_problem(100_000), "1e-30", 10, None),
    ("100,000, an equality", lambda: bits_problem(100_000, relation="="), "1e-30", 10, None),
    ("1,000,000 items", lambda: bits_problem(1_000_000), "1e-6", 25, 1000),
    ("30 million copies of a coin", binomial, "1e-30", 0.5, None),
]


def main():
    yardstick = measure("grid 1/100", bits_problem(1000)).seconds
    rows, missed = [], []
    for name, problem, eps, most, megabytes in REACH:
        timing = measure(f"auto {eps}", problem())
        times = timing.seconds / yardstick
        rows.append((name, eps, timing, f"{times:.2f}", f"{timing.megabytes:.0f} MB"))
        if not timing.bounds or times > (most or times) or timing.megabytes > (megabytes or 1e9):
            missed.append(f"{name} at {eps}")
    heading = ("problem", "eps", "time", "in Y", "memory")
    publish("circle.md", "reach", heading, rows, f"In this run Y was {yardstick:.1f} s.")
    return f"past the target: {'; '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main())

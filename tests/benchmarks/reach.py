"""Large problems that each method finishes: `python -m tests.benchmarks.reach [--write]`."""

import sys
import time

from sharpknap import Halfspaces, Knapsack, MarkovSource, Table, count, learn, sample
from tests.benchmarks.run import (
    bits_problem,
    integer_problem,
    table,
    two_constraints,
    weights,
    write_figures,
)


def variant(n, **options):
    return Knapsack(weights(n, 40), sum(weights(n, 40)) // 3, **options)


STICKY = MarkovSource("1/2", "1/4", "9/10")
BILLIONS = Knapsack(weights(8, 20), sum(weights(8, 20)) * 10**9 // 3, bounds=[10**9] * 8)
COUNTS = [
    ("paper", "0/1, n = 60", bits_problem(60, 3)),
    ("paper", "Markov source, n = 30", variant(30, source=STICKY)),
    ("paper", "cardinality 10, n = 30", variant(30, cardinality=10)),
    ("paper", "integers up to 10^9, n = 8", BILLIONS),
    ("paper", "two constraints, n = 16", two_constraints(16, 3)),
    ("paper", "2 x 3 table, margins of 10^6", Table([10**6, 2 * 10**6], [10**6] * 3)),
    ("paper", "3 x 3 table, margins of 40", Table([30, 40, 50], [35, 40, 45])),
    ("sweep", "0/1, n = 200", bits_problem(200, 3)),
    ("auto", "integers up to 10^6, n = 500", integer_problem(500, 3)),
    ("auto", "cardinality 200, n = 500", variant(500, cardinality=200)),
    ("auto", "Markov source, n = 200", variant(200, source=STICKY)),
    ("auto", "3 x 12 table, six digits", table(3, 12, 6)),
]


def jobs():
    for method, label, problem in COUNTS:
        yield (
            f"`count --method {method}`",
            label,
            lambda p=problem, m=method: count(p, "1/10", method=m),
        )
    yield "`sample`", "100 samples of 0/1, n = 1,000", lambda: sample(bits_problem(1000, 3), 100)
    rows = [weights(20, 10, row) for row in (0, 1)]
    function = Halfspaces(rows, [sum(row) // 2 for row in rows], "0110")
    yield "`learn`", "two halfspaces on 20 bits", lambda: learn(function, eps="1/10")


def main(write):
    lines = ["| Command | Problem | CPU seconds |", "|---|---|---|"]
    for command, label, job in jobs():
        start = time.process_time()
        job()
        lines.append(f"| {command} | {label} | {time.process_time() - start:.1f} |")
        print(lines[-1], flush=True)
    if write:
        write_figures("methods.md", "\n".join(lines))


if __name__ == "__main__":
    main("--write" in sys.argv[1:])

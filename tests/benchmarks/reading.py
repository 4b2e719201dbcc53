"""How long reading takes, in every format: `python -m tests.benchmarks.reading [ITEMS...]`."""

import sys
import time
from random import Random

from sharpknap.formats.reading import loads
from sharpknap.formats.writing import dumps
from sharpknap.model.problems import Knapsack, Table

SIZES = (100_000, 1_000_000)
TABLE_WIDTH = 100


def files(weights, capacity):
    """Each format's name, a file with these numbers, and the options for reading it."""
    n, items = len(weights), list(enumerate(weights, 1))
    row = " ".join(map(str, weights))
    for name in ("json", "pisinger", "opb", "lp"):
        yield name, dumps(Knapsack(weights, capacity), name), {}
    yield "pisinger_csv", lines("big", f"n {n}", f"c {capacity}", *each("{0},1,{1},0", items)), {}
    yield "kplib", lines(n, capacity, *each("1 {1}", items)), {}
    yield "jooken", lines(n, *each("{0} 1 {1}", items), capacity), {}
    yield "orlib", lines(f"{n} 1 0", row, row, capacity), {}
    variables = " ".join(map(str, range(1, n + 1)))
    negated = f"{capacity} -{row.replace(' ', ' -')}"
    yield "latte", lines(f"1 {n + 1}", negated, f"nonnegative {n} {variables}"), {}
    columns, bounds = each(" x{0} R {1}", items), each(" BV B x{0}", items)
    ending = ("RHS", f" V R {capacity}", "BOUNDS", *bounds, "ENDATA")
    yield "mps", lines("ROWS", " L R", "COLUMNS", *columns, *ending), {}
    yield "items", lines("name,weight", *each("thing {0},{1}", items)), {"capacity": capacity}
    wide = (",".join(map(str, weights[k : k + TABLE_WIDTH])) for k in range(0, n, TABLE_WIDTH))
    yield "table, wide", lines(*wide), {}
    long = (f"r{k // TABLE_WIDTH},c{k % TABLE_WIDTH},{w}" for k, w in enumerate(weights))
    yield "table, long", lines("a,b,Freq", *long), {}


def each(pattern, items):
    return (pattern.format(*item) for item in items)


def lines(*parts):
    return "\n".join(map(str, parts)) + "\n"


def seconds_by_format(n):
    random = Random(n)
    weights = [random.getrandbits(40) + 1 for _ in range(n)]
    for name, text, options in files(weights, sum(weights) // 2):
        data = text.encode()
        start = time.process_time()
        [problem] = loads(data, **options)
        seconds = time.process_time() - start
        assert sum(problem.rows if isinstance(problem, Table) else problem.weights) == sum(weights)
        yield name, seconds


def main():
    sizes = [int(argument) for argument in sys.argv[1:]] or SIZES
    columns = [dict(seconds_by_format(n)) for n in sizes]
    print("| format |", " | ".join(f"{n:,} items" for n in sizes), "|")
    print("|---|" + "---:|" * len(sizes))
    for name in columns[0]:
        print(f"| {name} |", " | ".join(f"{column[name]:.2f}" for column in columns), "|")


if __name__ == "__main__":
    main()

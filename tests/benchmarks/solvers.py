"""One solver on one problem, in its own process: `python -m tests.benchmarks.solvers NAME FILE`.

Prints its bounds and the CPU seconds from the problem's lists to the answer, encoding included.
"""

import json
import sys
import time
from functools import partial
from pathlib import Path


def ours(method, eps):
    from sharpknap import count
    from sharpknap.formats.json_problems import problem_from_json

    def solve(problem):
        answer = count(problem_from_json(problem), eps, method=method)
        return answer.lower, answer.upper

    return solve


def clauses_of(problem, encoder):
    import pindakaas

    single = problem["kind"] == "knapsack"
    rows = [problem["weights"]] if single else problem["weights"]
    formula = pindakaas.CNF()
    items = [formula.new_var() for _ in rows[0]]
    for row, capacity in zip(
        rows, [problem["capacity"]] if single else problem["capacities"], strict=True
    ):
        terms = [a * x for a, x in zip(row, items, strict=True)]
        formula.add_encoding(sum(terms[1:], terms[0]) <= capacity, encoder=encoder)
    return list(map(int, items)), [list(map(int, clause)) for clause in formula.clauses()]


def approxmc():
    import pyapproxmc
    from pindakaas import Encoder

    def solve(problem):
        items, clauses = clauses_of(problem, Encoder.ADDER)
        counter = pyapproxmc.Counter(epsilon=0.1)
        counter.add_clauses(clauses)
        cells, hashes = counter.count(items)
        return [cells << hashes] * 2

    return solve


def ganak():
    import pyganak
    from pindakaas import Encoder

    def solve(problem):
        items, clauses = clauses_of(problem, Encoder.DECISION_DIAGRAM)
        counter = pyganak.Counter()
        counter.add_clauses(clauses)
        counter.set_sampling_set(items)
        return [counter.count()] * 2

    return solve


def flint():
    from flint import fmpz_poly

    def solve(problem):
        terms = problem["capacity"] + 1
        level = [fmpz_poly([1]) + fmpz_poly([1]).left_shift(a) for a in problem["weights"]]
        while len(level) > 1:
            products = [p.mul_low(q, terms) for p, q in zip(level[::2], level[1::2], strict=False)]
            level = products + level[2 * len(products) :]
        return [int(level[0].truncate(terms)(1))] * 2

    return solve


SOLVERS = {
    "auto 1/10": partial(ours, "auto", "1/10"),
    "auto 1/100": partial(ours, "auto", "1/100"),
    "exact": partial(ours, "auto", "0"),
    "paper": partial(ours, "paper", "1/10"),
    "sweep": partial(ours, "sweep", "1/10"),
    "ApproxMC": approxmc,
    "Ganak": ganak,
    "FLINT": flint,
}

if __name__ == "__main__":
    solver, stated = SOLVERS[sys.argv[1]](), json.loads(Path(sys.argv[2]).read_text())
    start = time.process_time()
    bounds = solver(stated)
    print(json.dumps([time.process_time() - start, *(hex(int(bound)) for bound in bounds)]))

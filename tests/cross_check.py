"""The long profile: every method against every other, on generated problems.

    python -m tests.cross_check [--problems 100000] [--seed 0] [--jobs 1]

All exact counters must agree, with brute force too where there are few points. Every other method
must enclose that value as tightly as asked, the sweep must equal the paper's construction, every
lemma must hold, and a certificate must pass. The first disagreement ends the run with its problem.
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import prod
from random import Random

from sharpknap import (
    Knapsack,
    LayeredSource,
    LimitError,
    MarkovSource,
    MultiKnapsack,
    NoSolutionError,
    ProductSource,
    SymmetricSource,
    Table,
    certify,
    count,
    dumps,
    mpq,
    recheck,
    sample,
)
from sharpknap.methods import exact as by_exact
from sharpknap.methods import grid as by_grid
from sharpknap.methods.forms import Forms
from sharpknap.methods.request import Request
from sharpknap.model.meter import Meter
from tests.support.brute_force import is_solution, truth

KINDS = ("bits", "bits", "bounds", "cardinality", "source", "multi", "table")
WORK = Fraction(1, 20)
"""A method that is estimated to take longer on a problem sits that one out."""


def generate(random):
    kind = random.choice(KINDS)
    if kind == "table":
        m, n, most = random.choice(
            [(2, 3, 12), (2, 2, 30), (2, 4, 3), (3, 3, 2), (3, 2, 9), (1, 3, 3)]
        )
        entries = [[random.randint(0, most) for _ in range(n)] for _ in range(m)]
        rows = [sum(row) + (random.random() < 0.01) for row in entries]
        return kind, Table(rows, list(map(sum, zip(*entries, strict=True))))
    n = random.randint(0, 3) if kind == "bounds" else random.choice([*range(9), 10, 12])
    bounds = [random.choice([0, 1, 2, 5, 17]) for _ in range(n)] if kind == "bounds" else None
    if kind == "multi":
        rows = [constraint(random, min(n, 8), None) for _ in range(random.randint(1, 3))]
        source = random_source(random, min(n, 8), 0) if random.random() < 0.15 else None
        return kind, MultiKnapsack(*zip(*rows, strict=True), source=source)
    return kind, Knapsack(
        *constraint(random, n, bounds),
        bounds=bounds,
        relation=random.choice(["<=", "<=", "<=", "<=", ">=", "="]),
        cardinality=random.randint(0, n + 1) if kind == "cardinality" else None,
        source=random_source(random, n, random.randrange(4)) if kind == "source" else None,
    )


def constraint(random, n, bounds):
    """The capacity is at or next to the sum of a point, where mistakes show."""
    size, base = 1 << random.choice([1, 3, 5, 10, 20, 64]), random.choice([0, 0, 0, 1 << 53])
    weights = [base + random.randint(0, size) for _ in range(n)]
    if random.random() < 0.2:
        weights = [Fraction(a * random.choice([1, 1, -1]), random.randint(1, 4)) for a in weights]
    point = [random.randint(0, u) for u in bounds or [1] * n]
    return weights, sum(map(prod, zip(weights, point, strict=True))) + random.choice([0, 0, 1, -1])


def random_source(random, n, family):
    def chances(how_many):
        return [Fraction(random.choice([0, 1, 5, 7, 10, 19, 20]), 20) for _ in range(how_many)]

    if family == 0:
        return ProductSource(chances(n))
    if family == 1:
        return MarkovSource(*chances(3))
    if family == 2:
        shares = [p + (k == n // 2) for k, p in enumerate(chances(n + 1))]
        return SymmetricSource([share / sum(shares) for share in shares])
    return LayeredSource(
        [[(p, random.randrange(2), random.randrange(2)) for p in chances(2)] for _ in range(n)]
    )


def compare(problem, random, tally):
    counters = by_exact.counters(problem)
    values = [c.execute(Meter()) for i, c in enumerate(counters) if i < 2 or c.cost.steps < 3000]
    if (
        not isinstance(problem, Table)
        and prod(u + 1 for u in getattr(problem, "bounds", None) or [1] * problem.n) <= 64
    ):
        values.append(truth(problem))
    [value] = set(map(mpq, values))
    tally["exact counts"] += len(values)

    def enclosed(label, answer):
        assert answer.lower <= value <= answer.upper, label
        tally[label] += 1
        tally[f"{label}, not exact"] += not answer.exact
        return answer

    eps = random.choice([mpq(1, 10), mpq(1, 2), mpq(2)])
    accuracy = random.choice([{"eps": eps}, {"eta": eps}])
    enclosed("auto", count(problem, eps))
    check = random.random() < 0.1
    for plan in by_grid.plans(Forms(problem), Request(eps, check=check, method="grid")):
        with suppress(LimitError):
            answer = enclosed(plan.name, plan.execute(Meter(int(WORK * 10**6))))
            assert answer.within(eps) and all(r.status != "violated" for r in answer.lemmas)
    with suppress(LimitError):
        paper = enclosed(
            "paper", count(problem, method="paper", check=check, max_work=WORK, **accuracy)
        )
        tally["paper, merged"] += paper.merged
        tally["lemmas checked"] += sum(report.status == "holds" for report in paper.lemmas)
        sweep = enclosed("sweep", count(problem, method="sweep", **accuracy))
        assert replace(sweep, method="paper") == replace(paper, lemmas=())
        result = recheck(certify(problem, **accuracy))
        assert (result.verdict, result.lower, result.upper) == ("holds", paper.lower, paper.upper)
        tally["certificates"] += 1
    if check:
        try:
            assert is_solution(problem, sample(problem, seed=1)[0]) and value
        except NoSolutionError:
            assert not value
        tally["samples"] += 1


def run(numbers, seed=0):
    tally = Counter()
    for number in numbers:
        random = Random(f"{seed} {number}")
        kind, problem = generate(random)
        try:
            compare(problem, random, tally)
        except Exception as error:
            error.add_note(f"problem {number} of seed {seed}: {dumps(problem, 'json')}")
            raise
        tally.update(["problems", f"problems, {kind}"])
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for option, default in [("--problems", 100_000), ("--seed", 0), ("--jobs", 1)]:
        parser.add_argument(option, type=int, default=default)
    options = parser.parse_args()
    batches = [
        range(start, min(start + 500, options.problems))
        for start in range(0, options.problems, 500)
    ]
    with ProcessPoolExecutor(options.jobs) as pool:
        tally = sum(pool.map(run, batches, [options.seed] * len(batches)), Counter())
    for label, total in sorted(tally.items()):
        print(f"{label:32}{total:>9,}")
    print("no disagreement")


if __name__ == "__main__":
    main()

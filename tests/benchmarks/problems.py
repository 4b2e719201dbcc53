"""The seeded problems that benchmarks run on."""

from fractions import Fraction
from random import Random

from sharpknap import Item, Knapsack, MultiKnapsack, Sum, Table


def weights(n, bits=40, row=0):
    random = Random(f"{n} {bits} {row}")
    return [random.randrange(1, 2**bits) for _ in range(n)]


def knapsack(row, share=3, **variant):
    """The capacity is a share of the largest sum."""
    return Knapsack(row, sum(row) * variant.get("bounds", 1) // share, **variant)


def bits_problem(n, share=3, bits=40, **variant):
    return knapsack(weights(n, bits), share, **variant)


def integer_problem(n, share=3):
    return knapsack(weights(n, 20), share, bounds=10**6)


def constraints(k, n, share=3):
    rows = [weights(n, 40, row) for row in range(k)]
    return MultiKnapsack(rows, [sum(row) // share for row in rows])


def table(m, n, digits):
    """Each row sum has about that many digits."""
    random = Random(f"{m} {n}")
    entries = [
        [random.randrange(10**digits // (2 * n), 10**digits // n) for _ in range(n)]
        for _ in range(m)
    ]
    return Table(list(map(sum, entries)), list(map(sum, zip(*entries, strict=True))))


def chances(n):
    return [Fraction(1 + a % 9999, 10_000) for a in weights(n)]


def poisson_binomial(n, deviations):
    """The upper tail from about that many standard deviations above the mean."""
    items = [Item([0, 1], [1 - p, p]) for p in chances(n)]
    return Sum(items, at_least=int(sum(chances(n)) + deviations * (n / 6) ** 0.5))


def signed_rank(n, at_most):
    return Sum([Item([0, rank], ["1/2", "1/2"]) for rank in range(1, n + 1)], at_most=at_most)

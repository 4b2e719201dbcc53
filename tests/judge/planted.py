"""Right counters that share no code with the package, and counters with one fault each."""

from bisect import bisect_right
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from math import comb, prod
from random import Random

from sharpknap import Item, MultiKnapsack, Sum, Table
from tests.support.brute_force import fraction, meets


@cache
def right(problem):
    if isinstance(problem, Table):
        return _tables(*sorted((problem.rows, problem.columns), key=len))
    if isinstance(problem, Sum):
        return sum(mass for total, mass in distribution(problem).items() if meets(problem, total))
    if problem.source is not None:
        return _biased(problem)
    if isinstance(problem, MultiKnapsack):
        return _several(problem.weights, problem.capacities)
    if problem.bounds is not None:
        return _sums(problem.weights, problem.capacity, problem.bounds)
    return subsets(problem.weights, problem.capacity)


def subsets(weights, capacity):
    """Equal weights are taken together, and the two halves are joined by a search."""
    groups = sorted(Counter(weights).items())
    first, second = (_grouped(half, capacity) for half in (groups[::2], groups[1::2]))
    sums = sorted(second)
    up_to = [0, *accumulate(second[s] for s in sums)]
    return sum(ways * up_to[bisect_right(sums, capacity - s)] for s, ways in first.items())


def _grouped(groups, capacity):
    ways = {0: 1}
    for a, m in groups:
        before, ways = ways, {}
        for k in range(min(m, capacity // a if a else m) + 1):
            choices = comb(m, k)
            for s, number in before.items():
                if (total := s + a * k) <= capacity:
                    ways[total] = ways.get(total, 0) + number * choices
    return ways


def distribution(problem):
    ways = Counter({0: 1})
    for item in problem.items:
        masses = map(fraction, item.masses or [1] * len(item.values))
        terms = list(zip(map(fraction, item.values), masses, strict=True))
        for _ in range(item.copies):
            before, ways = ways, Counter()
            for (s, number), (value, mass) in product(before.items(), terms):
                ways[s + value] += number * mass
    return ways


def _biased(problem):
    single = not isinstance(problem, MultiKnapsack)
    rows = [problem.weights] if single else problem.weights
    rooms = Counter({(problem.capacity,) if single else problem.capacities: 1})
    for p, *item in zip(problem.source.p, *rows, strict=True):
        before, rooms = rooms, Counter()
        for room, mass in before.items():
            rooms[room] += mass * (p.denominator - p.numerator)
            if min(left := tuple(map(int.__sub__, room, item))) >= 0:
                rooms[left] += mass * p.numerator
    return Fraction(int(rooms.total()), int(prod(p.denominator for p in problem.source.p)))


def _sums(weights, capacity, bounds=None, add=int.__add__):
    ways = Counter({0: 1} if capacity >= 0 else {})
    for a, u in zip(weights, bounds or [1] * len(weights), strict=True):
        before, ways = ways, Counter()
        most = u if u < 9 or not a else min(u, capacity // a)
        for (s, number), x in product(before.items(), range(most + 1)):
            if add(s, a * x) <= capacity:
                ways[add(s, a * x)] += number
    return ways.total()


def _several(rows, capacities):
    rooms = Counter({tuple(capacities): 1})
    for item in zip(*rows, strict=True):
        left = {tuple(map(int.__sub__, room, item)): number for room, number in rooms.items()}
        rooms.update({room: number for room, number in left.items() if min(room) >= 0})
    return rooms.total()


@cache
def _tables(rows, columns):
    if not columns or not rows:
        return int(not any(rows + columns))
    total = 0
    for head in product(*(range(min(r, columns[0]) + 1) for r in rows[:-1])):
        column = (*head, columns[0] - sum(head))
        if 0 <= column[-1] <= rows[-1]:
            total += _tables(tuple(map(int.__sub__, rows, column)), columns[1:])
    return total


def strict_inequality(p):
    return max(_sums(p.weights, p.capacity - 1), 1)


def drops_zero_weights(p):
    return _sums([a for a in p.weights if a], p.capacity)


def merges_equal_weights(p):
    return _sums(set(p.weights), p.capacity)


def clamps_oversize_weights(p):
    return _sums([min(a, p.capacity or a) for a in p.weights], p.capacity)


def nothing_without_items(p):
    return right(p) if p.weights else 0


def hasty_when_all_fit(p):
    return 2**p.n if p.n > 1 and sum(p.weights) <= p.capacity + 1 else right(p)


def signed_32_bit_sums(p):
    return _sums(p.weights, p.capacity, add=lambda s, a: (s + a + 2**31) % 2**32 - 2**31)


def signed_64_bit_sums(p):
    return _sums(p.weights, p.capacity, add=lambda s, a: (s + a + 2**63) % 2**64 - 2**63)


def unsigned_64_bit_sums(p):
    return _sums(p.weights, p.capacity, add=lambda s, a: (s + a) % 2**64)


def double_sums(p):
    return _sums(p.weights, int(float(p.capacity)), add=lambda s, a: int(float(s) + float(a)))


def double_count(p):
    return int(float(right(p)))


def wrapping_count(p):
    return right(p) % 2**64


def fixed_point_probability(p):
    return (right(p) << 40 >> p.n) << p.n >> 40


def _rounded_program(p, eta, keeps_rejecting_state=True):
    """Each layer is a step function of the sum, rounded up to few steps, as in the paper."""
    steps = [(0, 1), (p.capacity + 1, 0)]

    def at(v):
        return next(value for start, value in reversed(steps) if start <= v)

    for a in reversed(p.weights):
        steps = steps if keeps_rejecting_state else [step for step in steps if step[1]]
        kept = []
        for v in sorted({max(start - shift, 0) for start, _ in steps for shift in (0, a)}):
            if not kept or (1 + eta) * (at(v) + at(v + a)) < kept[-1][1]:
                kept.append((v, at(v) + at(v + a)))
        steps = kept
    return at(0)


def rounded_within_a_half(p):
    return _rounded_program(p, Fraction(1, 3 * max(p.n, 1)))


def rounds_every_layer_by_a_quarter(p):
    return _rounded_program(p, Fraction(1, 4))


def loses_the_rejecting_state(p):
    return _rounded_program(p, Fraction(1, 3 * max(p.n, 1)), keeps_rejecting_state=False)


def excludes_the_bound(p):
    return _sums(p.weights, p.capacity, [u - (u > 1) for u in p.bounds])


def ignores_the_third_row(p):
    return _several(p.weights[:2], p.capacities[:2])


def forces_the_last_column(p):
    last = sum(p.rows) - sum(p.columns[:-1])
    return _tables(p.rows, (*p.columns[:-1], last)) if p.columns and last >= 0 else right(p)


def reads_above_as_at_least(p):
    ends = {"at_least" if key == "above" else key: end for key, end in p.condition.items()}
    return right(Sum(p.items, **ends))


def takes_one_copy_of_none(p):
    return right(Sum([Item(i.values, i.masses, i.copies or 1) for i in p.items], **p.condition))


def normalises_the_masses(p):
    total = sum(distribution(p).values())
    return right(p) if p.quantity == "count" else right(p) / total


def adds_fractions_as_doubles(p):
    def rounded(value):
        return value if isinstance(value, int) else Fraction(float(value))

    items = [Item(map(rounded, i.values), i.masses, i.copies) for i in p.items]
    return right(Sum(items, **{key: rounded(end) for key, end in p.condition.items()}))


def misses_with_chance(tenths, above=-1):
    def counter(problem, seed):
        return right(problem) * (
            3 if Random(seed).randrange(10) < tenths * (problem.n > above) else 1
        )

    return counter

"""The cost of each exact counter."""

from collections import Counter
from collections.abc import Sequence
from math import comb, gcd, isqrt

from sharpknap.methods.sizes import (
    capped_product,
    count_bits,
    distinct_sums,
    multiplication_steps,
    values_that_fit,
)
from sharpknap.model.meter import COUNTLESS, Cost
from sharpknap.model.normal import NormalKnapsack, NormalMulti

Groups = Sequence[tuple[int, int]]
"""A weight and a bound for each factor."""


def enumeration(bounds: Sequence[int], rows: int, mass_bits: int) -> Cost:
    """Trying every point."""
    each = 2 + len(bounds) * (rows + mass_bits // 8) // 8
    return Cost(capped_product(u + 1 for u in bounds) * each, 40 * sum(bounds))


def factors(groups: Groups, capacity: int, bits: int) -> Cost:
    """Listing the coefficients of the factors."""
    size = sum(values_that_fit(a, u, capacity) * (200 + min(u, bits) // 8) for a, u in groups)
    return Cost(size // 60, size)


def product_tree(normal: NormalKnapsack, groups: Groups, mass_bits: int) -> Cost:
    """Multiplying packed polynomials."""
    b = max(normal.capacity, 0)
    bits = count_bits(normal.weights, normal.bounds, b) + mass_bits
    terms = [values_that_fit(a, u, b) for a, u in groups]
    degree = sum(a * (k - 1) for (a, _), k in zip(groups, terms, strict=True))
    leaves = max(sum(min(k, 64) for k in terms) // 64, 2)
    listing = factors(groups, b, bits)
    all_bits = sum(u.bit_length() for u in normal.bounds) + mass_bits
    cost = tree(leaves, degree, b, all_bits, bits)
    shifting = min(degree, leaves * b) * min(len(groups), 32) * (all_bits // leaves + 1) // 20_000
    return Cost(cost.steps + listing.steps + shifting, cost.memory + listing.memory)


def tree(leaves: int, degree: int, capacity: int, all_bits: int, most_bits: int) -> Cost:
    """A product tree whose leaves share this degree and these bits of mass evenly."""
    steps = memory = 0
    while True:
        slots, bits = min(degree // leaves, capacity) + 1, min(all_bits // leaves + 2, most_bits)
        size = slots * bits // 8
        steps += leaves * (slots * (300 + bits // 3) // 1000 + 10)
        memory = max(memory, leaves * (slots * 170 + 2 * size) + 8 * size)
        if leaves <= 2:
            return Cost(steps + slots * (bits // 200 + 1) ** 2 // 10, memory)
        leaves = (leaves + 1) // 2
        steps += leaves * multiplication_steps(4 * size)


def sums(sizes: Sequence[int], moves: Sequence[int], states: Sequence[int], bits: int) -> Cost:
    """Carrying `sizes[i]` sums in each of `states[i]` states along `moves[i]` moves."""
    held = [size * count for size, count in zip(sizes, states, strict=False)]
    additions = sum((h + 20 * s) * k for h, s, k in zip(held, states, moves, strict=False))
    size, slow_memory = 160 + bits // 7, 1 + 2 * (max(held) > 100_000)
    return Cost(additions * size * slow_memory // 800, 3 * max(held) * size)


def sparse(groups: Groups, capacity: int, states: Sequence[int], bits: int) -> Cost:
    """Dynamic programming over the sums that occur."""
    weights, bounds = [a for a, _ in groups], [u for _, u in groups]
    moves = [values_that_fit(a, u, capacity) for a, u in groups]
    return sums(distinct_sums(weights, bounds, capacity), moves, states, bits)


def middle_of(groups: Groups, capacity: int) -> int:
    """Where to split the items so that both sides have about as many sums."""
    sizes = [(values_that_fit(a, u, capacity) ** 4).bit_length() - 1 for a, u in groups]
    total, before = sum(sizes), 0
    for middle, size in enumerate(sizes):
        if 2 * before + size > total:
            return middle
        before += size
    return len(sizes)


def halves(groups: Groups, capacity: int, states: Sequence[int], bits: int) -> Cost:
    """Meeting in the middle with dictionaries."""
    middle = middle_of(groups, capacity)
    left, right = (
        sparse(half, capacity, states[middle:], bits) for half in (groups[:middle], groups[middle:])
    )
    return Cost(2 * (left.steps + right.steps) + 20, left.memory + right.memory)


def sorted_halves(normal: NormalKnapsack, middle: int) -> Cost:
    """Meeting in the middle with sorted lists."""
    b = normal.capacity
    values = [
        values_that_fit(a, u, b) if a else u + 1
        for a, u in zip(normal.weights, normal.bounds, strict=True)
    ]
    listed = capped_product(values[:middle]) + capped_product(values[middle:]) + sum(values)
    return Cost(listed * (600 + b.bit_length()) // 1000, listed * (110 + b.bit_length() // 4))


def dense(states: Sequence[int], capacity: int, bits: int) -> Cost:
    """Shifting and adding a packed polynomial for each state."""
    size = (max(capacity, 0) + 1) * (bits + len(states)) // 8
    steps = sum(states) * (6 + size // 700) + states[-1] * capacity // 8
    return Cost(steps, (max(states) * 3 // 2 + 5) * (size + 300) + 80 * capacity)


def halving(normal: NormalKnapsack) -> Cost:
    """Halving the capacity, once for each term of the inclusion-exclusion."""
    b, n = max(normal.capacity, 0), len(normal.weights)
    binding = [a * (u + 1) for a, u in zip(normal.weights, normal.bounds, strict=True)]
    terms = distinct_sums(binding, [1] * n, b)[-1]
    slots = 2 * min(sum(normal.weights), n * b) + 2
    size = slots * (n * (b // slots + 1).bit_length() + n + 2) // 8
    each = b.bit_length() * (5 + slots // 10 + n * size // 1500)
    return Cost(terms * (each + n), 200 * terms + 120 * slots + 6 * size)


def multi_states(normal: NormalMulti) -> list[int]:
    """For each layer, a bound on the states of a walk through all rows but the last."""
    n = len(normal.flipped)
    states = [1] * (n + 1)
    for row, room in zip(normal.weights[:-1], normal.ceilings, strict=False):
        sizes = [abs(a) for a in row]
        step, rest = gcd(*sizes) or 1, sum(sizes)
        for i, count in enumerate(distinct_sums(sizes, [1] * n, room)):
            states[i] = min(states[i] * min(count, rest // step + 1), 1 << min(i, 80))
            rest -= sizes[i] if i < n else 0
    return states


def multi_sparse(normal: NormalMulti, bits: int) -> Cost:
    """Dynamic programming over the tuples of sums that occur."""
    n, k, states = len(normal.flipped), len(normal.weights), multi_states(normal)
    last = [abs(a) for a in normal.weights[-1]]
    sizes = [
        min(size, (1 << min(i, 80)) // states[i] + 1)
        for i, size in enumerate(distinct_sums(last, [1] * n, sum(last)))
    ]
    cost = sums(sizes, [2] * n, states, bits)
    return Cost(cost.steps + k * sum(states), cost.memory + max(states) * (1500 + 150 * k))


def dominance(n: int, rows: int) -> Cost:
    """Meeting in the middle with several constraints."""
    half = 1 << min((n + 1) // 2, 80)
    steps = half * (4 + rows) + 2 * half * rows * (isqrt(half // 8192) + 1) * 4 // 5
    return Cost(steps, 3 * half * (80 + 40 * rows))


def table_dp(rows: Sequence[int], columns: Sequence[int]) -> Cost:
    """Filling a table a unit at a time, with the order of the rows forgotten after each column."""
    m, units = len(rows), sum(sorted(columns)[:-1])
    states = capped_product(min(r, units) + 1 for r in sorted(rows)[:-1])
    return Cost(units * m * (states * (10 + m) // 60 + 1), states * m * (150 + 8 * m))


def table_fractions(rows: Sequence[int], columns: Sequence[int]) -> Cost:
    """Partial fractions."""
    m, n = len(rows), len(columns)
    if m > 9:
        return Cost(COUNTLESS, COUNTLESS)
    terms = capped_product(comb(copies + m - 1, copies) for copies in Counter(columns).values())
    terms = min(terms, capped_product([(n + 1) * (sum(columns) + 1)] * (m - 1)))
    digits = 1 + n * m * max(rows, default=0).bit_length() // 2000
    residues = capped_product(n + 2 * j for j in range(m - 2))
    return Cost(min(terms * (2 * m + residues * digits // 2), COUNTLESS) + 50, terms * 800)

"""Turning a linear system into a knapsack or a table keeps the count, by enumeration of both."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from sharpknap.formats.reading import loads
from sharpknap.model.errors import InputError
from sharpknap.model.problems import Table
from tests.support.brute_force import RELATIONS, dot, truth


def points(rows, ranges):
    return sum(
        all(RELATIONS[relation](dot(a, x), b) for a, relation, b in rows) for x in product(*ranges)
    )


def as_latte(rows, n):
    signed = [([b, *(-c for c in a)], -1 if relation == ">=" else 1) for a, relation, b in rows]
    lines = [" ".join(str(sign * value) for value in row) for row, sign in signed]
    equal = [str(i) for i, (_, relation, _) in enumerate(rows, 1) if relation == "="]
    return "\n".join([f"{len(rows)} {n + 1}", *lines, f"linearity {len(equal)} {' '.join(equal)}"])


def as_lp(rows, n):
    names = [f"v{i}" for i in range(n)]
    lines = [
        " ".join(f"{c:+} {v}" for c, v in zip(a, names, strict=True)) + f" {relation} {b}"
        for a, relation, b in rows
    ]
    free = [f"{v} free" for v in names]
    return "\n".join(["Minimize", "Subject To", *lines, "Bounds", *free, "General", *names, "End"])


def unit(i, n):
    return [int(j == i) for j in range(n)]


def random_system(random):
    """Rows, and ranges that hold all their solutions."""
    n, rows, ranges = random.randint(1, 4), [], []
    widest = random.choice([1, 1, 3])
    for i in range(n):
        lower = random.choice([0, 0, 0, -2, 1])
        ranges.append(range(lower, lower + random.choice([0, widest, widest, widest]) + 1))
        rows += [(unit(i, n), ">=", lower), (unit(i, n), "<=", ranges[i][-1])]
    a = [1] * n
    for _ in range(random.randint(0, 3)):
        if random.random() < 0.6:
            a = [random.randint(-3, 4) for _ in range(n)]
        scale, point = random.choice([1, 1, 2, -1]), [random.choice(r) for r in ranges]
        row = [scale * c for c in a]
        rows.append(
            (row, random.choice(["<=", ">=", "="]), dot(row, point) + random.randint(-1, 2))
        )
    return rows, ranges


def random_grid(random):
    """Sums over the rows and columns of a grid, in any of the ways to state a table or nearly."""
    m, n = random.choice([(2, 2), (2, 2), (2, 3)])
    cells = list(product(range(m), range(n)))
    random.shuffle(cells)
    example, rows = [random.randint(0, 1) for _ in cells], []
    for axis, size in enumerate((m, n)):
        relation = random.choice(["=", "=", "<="])
        for k in range(size):
            a = [int(cell[axis] == k) for cell in cells]
            own = relation if random.random() < 0.95 else random.choice(["=", "<="])
            rows.append((a, own, min(dot(a, example) + (random.random() < 0.15), 3)))
    random.shuffle(rows)
    del rows[: random.choice([0, 0, 1])]
    if random.random() < 0.4:
        rows.append(([1] * len(cells), random.choice([">=", ">=", "<="]), random.randint(0, 4)))
    if random.random() < 0.2:
        rows.append((unit(0, len(cells)), "<=", random.randint(0, 2)))
    rows += [(unit(i, len(cells)), ">=", 0) for i in range(len(cells))]
    return rows, [range(4)] * len(cells)


@pytest.mark.parametrize(
    ("generate", "cases", "kinds"),
    [(random_system, 1200, ("Knapsack", "MultiKnapsack", "Table")), (random_grid, 250, ("Table",))],
)
def test_the_count_is_kept_or_the_system_is_refused(generate, cases, kinds):
    random, seen = Random(1), Counter()
    for _ in range(cases):
        rows, ranges = generate(random)
        text = random.choice([as_latte, as_lp])(rows, len(ranges))
        try:
            [problem] = loads(text)
        except InputError as error:
            assert "general polytope" in str(error), text
            seen["refused"] += 1
        else:
            assert truth(problem) == points(rows, ranges), text
            seen[type(problem).__name__] += 1
    assert all(seen[kind] >= 5 for kind in kinds), seen
    assert seen["refused"] < cases // 4, seen


def test_a_table_without_its_last_row_and_column_is_completed():
    sums = [([1, 1, 0, 0], 5), ([0, 0, 1, 1], 6), ([1, 0, 1, 0], 4), ([0, 1, 0, 1], 8)]
    rows = [(a, "<=", b) for a, b in sums] + [([1] * 4, ">=", 5)]
    rows += [(unit(i, 4), ">=", 0) for i in range(4)]
    assert loads(as_latte(rows, 4)) == [Table([5, 6, 7], [4, 8, 6])]

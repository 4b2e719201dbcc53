"""Checks a sharpknap certificate for a contingency table, with nothing but the standard library.

Usage: python circle_tables.py CERTIFICATE
Exit status: 0 holds, 1 refuted, 2 malformed, 3 too large.

The count is the coefficient of x^rows in the product over the columns of h_c(x), the sum of all
monomials of degree c. The mean over a lattice of nodes gives that coefficient plus its aliases.
Some nodes are evaluated, and the rest, the aliases and what clipping loses are bounded. The
numbered statements are proved in docs/circle-tables.md. Nothing is searched for or approximated:
a certificate only makes choices, and every rounding is allowed for.
"""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import isqrt, prod
from operator import mul
from pathlib import Path
from typing import Any, TypeVar

FORMAT = "sharpknap-circle-table-certificate"
MOST_WORK = 900 * 10**6
"""In steps of about a microsecond."""
MOST_LEADERS = 16

T = TypeVar("T")
Complex = tuple[int, int]
Box = tuple[tuple[int, int], ...]
Radii = tuple[int, ...]
Factors = list[tuple[Fraction, int]]
Facts = tuple[int, int, int]
"""Of two rows: the product of E G(t), the width that ranks them, and at least 1 / |x_a - x_b|."""
Spend = Callable[[int, int], None]
"""Called before any long work, with its number of steps and the bits of its numbers."""


class Malformed(Exception):
    """The text is not a certificate."""


class Refuted(Exception):
    """The evidence does not prove the bounds."""


class TooLarge(Exception):
    """Checking would take more work than is allowed."""


def check(text: str | bytes, most_work: int | None = MOST_WORK) -> tuple[dict[str, Any], int, int]:
    """The problem and the bounds on its count, if the certificate proves them."""
    spent = 0

    def spend(steps: int, bits: int) -> None:
        nonlocal spent
        spent += steps + steps * bits * bits // 500**2
        if most_work is not None and spent > most_work:
            raise TooLarge(f"checking needs more than {most_work // 10**6} seconds of work")

    given = parse(text, spend)
    rows, columns = (sorted(filter(None, given["problem"][key])) for key in ("rows", "columns"))
    if len(columns) < len(rows):
        rows, columns = columns, rows
    if sum(rows) != sum(columns) or len(rows) < 2:
        low = high = Decimal(sum(rows) == sum(columns))
    elif "tree" in given:
        low, high = enclose(rows, columns, given, spend)
    else:
        raise Refuted("the margins leave a choice, and there is no evidence")
    if not given["lower"] <= low.to_integral_value(ROUND_CEILING):
        raise Refuted(f"the lower bound does not follow: the evidence gives {low:.8g}")
    if not given["upper"] >= high.to_integral_value(ROUND_FLOOR):
        raise Refuted(f"the upper bound does not follow: the evidence gives {high:.8g}")
    return given["stated"], given["lower"], given["upper"]


def enclose(
    rows: list[int], columns: list[int], given: dict[str, Any], spend: Spend
) -> tuple[Decimal, Decimal]:
    """Statement 8. The checker works with a few bits more than the writer."""
    m, z, orders = len(rows), given["radii"], given["orders"]
    precision = given["precision"] + len(columns).bit_length() + 10
    spend(m**4, precision)
    if len(orders) != m or orders[-1] != 1 or not all(order % 2 for order in orders):
        raise Refuted("each row needs an odd order, and the last the order 1")
    if not len(given["below"]) == len(given["above"]) == m - 1:
        raise Refuted("each row but the last needs radii below and above")
    if given["leaders"] > MOST_LEADERS:
        raise TooLarge(f"there are more than {MOST_LEADERS} leaders")
    up, down = (
        Context(precision // 3 + (sum(rows) * m).bit_length() // 3 + 9, way, MIN_EMIN, MAX_EMAX)
        for way in (ROUND_CEILING, ROUND_FLOOR)
    )
    up.clear_traps()  # what overflows or underflows is still rounded the right way
    down.clear_traps()

    def tilt(radii: Radii, bits: int = precision) -> Tilt:
        if len(radii) != m or len(set(radii) - {0}) != m:
            raise Refuted("each row needs a positive radius, and no two may be equal")
        return Tilt(radii, largest, bits, spend)

    largest, lost, caps = columns[-1], Decimal(0), list(rows)
    for clip in given["clips"]:
        factors = lost_tables(tilt(clip["radii"]), rows, columns, clip["row"], clip["cap"])
        lost = up.add(lost, product(factors, up, spend))
        caps[clip["row"]] = min(caps[clip["row"]], clip["cap"])
    rows, columns = sorted(caps), sorted([*columns[:-1], sum(caps) - sum(columns[:-1])])
    if min(rows + columns) < 1:
        raise Refuted("clipping leaves a total that is not positive")

    centre, aliases = tilt(z), Decimal(0)
    for i, (below, above) in enumerate(zip(given["below"], given["above"], strict=True)):
        for y, side in ((below, -1), (above, 1)):
            factors = alias_sum(tilt(y), z, rows, columns, orders, i, side)
            aliases = up.add(aliases, product(factors, up, spend))
    nodes, boxes = leaves(given["tree"], orders, spend)
    fine = tilt(z, precision + (prod(orders) * max(z)).bit_length())
    error = skipped(fine, columns, given["leaders"], orders, boxes)
    total, rounding = evaluated(centre, rows, columns, orders, nodes)
    scale = [*centre.factors(columns, rows), (Fraction(1, prod(orders)), 1)]
    low = product([*scale, (max(total - rounding - error, Fraction(0)), 1)], down, spend)
    high = product([*scale, (total + rounding + error, 1)], up, spend)
    return max(down.subtract(low, aliases), Decimal(0)), up.add(high, lost)


class Tilt:
    """Fixed-point arithmetic at radii over their largest, `top`. A unit is 1 / `one`.

    A point, or its power up to largest + m, is off by under `slip` units. So h_c by partial
    fractions, at a node or at some of the radii, is off by under `slack` units < 2^-precision.
    """

    def __init__(self, radii: Radii, largest: int, precision: int, spend: Spend) -> None:
        self.radii, self.top, self.spend = radii, max(radii), spend
        m = len(radii)
        rough = precision + m * self.top.bit_length() + (m * m * (largest + m)).bit_length()
        slip = 70 * (2 * rough + 64) * (largest + m)  # the bracket is at least `bits`
        spend(rough, rough)
        self.slack: int = 8 * m * m * slip * self.top**m
        self.bits: int = precision + self.slack.bit_length()
        self.one: int = 1 << self.bits
        self.length = largest.bit_length()
        self.h, self.raised = cache(self.complete), cache(self.real_power)

    def times(self, a: Complex, b: Complex) -> Complex:
        return a[0] * b[0] - a[1] * b[1] >> self.bits, a[0] * b[1] + a[1] * b[0] >> self.bits

    def rounded_down(self, a: int, b: int) -> int:
        return a * b >> self.bits

    def rounded_up(self, a: int, b: int) -> int:
        return (a * b >> self.bits) + 1

    def power(self, base: Complex, exponent: int) -> Complex:
        return repeated(self.times, (self.one, 0), base, exponent)

    def real_power(self, ratio: Complex, exponent: int) -> int:
        """Of a fraction up to 1, given as a pair."""
        self.spend(self.length, self.bits)
        base = ratio[0] * self.one // ratio[1]
        return repeated(self.rounded_down, self.one, base, exponent)

    def complete(self, radii: Radii, c: int) -> int:
        """An upper bound on h_c, above it by under 2 `slack`."""
        self.spend(len(radii) ** 2, self.bits)
        found: int = sum(
            self.raised((z, self.top), c)
            * z ** (len(radii) - 1)
            // prod(z - y for y in radii if y != z)
            for z in radii
        )
        return found + self.slack

    def factors(self, columns: Iterable[int], sums: Sequence[int]) -> Factors:
        """Upper bounds on the columns' h_c, and the radii to the powers -sums."""
        found = [
            (Fraction(self.h(self.radii, c), self.one), n) for c, n in Counter(columns).items()
        ]
        return found + [(Fraction(self.top, z), s) for z, s in zip(self.radii, sums, strict=True)]


def repeated(times: Callable[[T, T], T], result: T, base: T, exponent: int) -> T:
    """result * base^exponent, by squaring."""
    while exponent:
        result = times(result, base) if exponent & 1 else result
        exponent >>= 1
        base = times(base, base) if exponent else base
    return result


def product(factors: Factors, rounding: Context, spend: Spend) -> Decimal:
    """Of numbers that are not negative, with every step rounded the same way."""
    result = Decimal(1)
    for number, exponent in factors:
        spend(10 + exponent.bit_length(), 3 * rounding.prec + number.numerator.bit_length())
        base = rounding.divide(*(number if exponent >= 0 else 1 / number).as_integer_ratio())
        result = repeated(rounding.multiply, result, base, abs(exponent))
    return result


def lost_tables(y: Tilt, rows: list[int], columns: list[int], row: int, cap: int) -> Factors:
    """Statement 1."""
    if row >= len(rows) or y.radii[row] != y.top:
        raise Refuted("a clipped row must have the largest of its radii")
    sums = [*rows[:row], cap + 1, *rows[row + 1 :]]
    pivot = Fraction(sorted(y.radii)[-2], y.top)
    return [*y.factors(columns[:-1], sums), (pivot, sum(sums) - sum(columns[:-1]))]


def alias_sum(
    y: Tilt, z: Radii, rows: list[int], columns: list[int], orders: Radii, i: int, side: int
) -> Factors:
    """Statement 3."""
    shifts = [Fraction(a * z[-1], b * y.radii[-1]) for a, b in zip(y.radii, z, strict=True)]
    others = shifts[:i] + shifts[i + 1 :]
    if not (min(shifts) >= 1 if side > 0 else shifts[i] <= 1 == min(others) == max(others)):
        raise Refuted(f"the radii for the aliases of row {i} lie on the wrong side")
    found = [*y.factors(columns[:-1], rows), (shifts[i], -side * orders[i])]
    for radius, order in zip(y.radii[:-1], orders, strict=False):
        terms = Fraction(columns[-1] // order + 1)
        gap = y.one - y.slack - y.raised((radius, y.top), min(order, columns[-1]))
        found.append((min(terms, Fraction(y.one, gap)) if gap > 0 else terms, 1))
    return found


def leaves(tree: str, orders: Radii, spend: Spend) -> tuple[list[Radii], list[Box]]:
    """The nodes to evaluate and the boxes to skip. With their negatives and 0, they are all."""
    spend(len(tree) * (len(orders) ** 2 + 80), prod(orders).bit_length())
    whole = [(-(order // 2), order // 2) for order in orders]
    waiting = [(*[(0, 0)] * i, (1, k), *whole[i + 1 :]) for i, (_, k) in enumerate(whole) if k][
        ::-1
    ]
    nodes, boxes = [], []
    for letter in tree:
        if not waiting:
            raise Refuted("the tree has more letters than boxes")
        box = waiting.pop()
        i = max(range(len(box)), key=lambda i: box[i][1] - box[i][0])
        first, last = box[i]
        if letter == ".":
            boxes.append(box)
        elif letter == "*" and first == last:
            nodes.append(tuple(k for k, _ in box))
        elif letter == "/" and first < last:
            middle = (first + last) // 2
            waiting += [(*box[:i], s, *box[i + 1 :]) for s in ((middle + 1, last), (first, middle))]
        else:
            raise Refuted(f"the letter {letter!r} of the tree does not suit its box")
    if waiting:
        raise Refuted("the tree leaves nodes uncovered")
    return nodes, boxes


def skipped(z: Tilt, columns: list[int], leaders: int, orders: Radii, boxes: list[Box]) -> Fraction:
    """Statement 7: at least the sum of |phi| over the boxes and their negatives."""
    m, one, first = len(orders), z.one, max(len(columns) - leaders, 0)
    pairs = list(combinations(range(m), 2))
    disjoint = [(p, q) for p, q in combinations(pairs, 2) if len({*p, *q}) == 4]
    z.spend(len(boxes) * (len(disjoint) + m**3 * len(columns[first:]) // 5), z.bits)
    classes = Counter(shortened(c, 4) for c in columns[:first])
    damping = {(a, b): pair_bound(z, z.radii[a], z.radii[b], classes) for a, b in pairs}
    norm = prod(z.h(z.radii, c) - 2 * z.slack for c in columns[first:])

    @cache
    def facts(a: int, b: int, side_a: Complex, side_b: Complex) -> Facts:
        turn = orders[a] * orders[b]
        least = side_a[0] * orders[b] - side_b[1] * orders[a]
        most = side_a[1] * orders[b] - side_b[0] * orders[a]
        below = least // turn * turn
        distance = max(min(least - below, below + turn - most), 0)
        return damping[a, b](shortened(distance * one * 333 // (turn * 106), 5))  # 333/106 < pi

    def moduli(rows: Radii, known: dict[Radii, list[int]]) -> list[int]:
        """Statement 6: for each leader, at least |h| at these rows in the present box."""
        if rows not in known:
            z.spend(len(rows) ** 2 // 2, z.bits)
            radii = tuple(z.radii[i] for i in rows)
            known[rows] = [z.h(radii, c + m - len(rows)) for c in columns[first:]]
            if len(rows) > 1:
                pair = max(combinations(rows, 2), key=width.__getitem__)
                parts = (moduli(tuple(i for i in rows if i != gone), known) for gone in pair)
                terms = zip(known[rows], *parts, strict=True)
                known[rows] = [min(h, z.rounded_up(u + v, inverse[pair])) for h, u, v in terms]
        return known[rows]

    total = 0
    for box in boxes:
        columnwise = zip(*(facts(a, b, box[a], box[b]) for a, b in pairs), strict=True)
        bound, width, inverse = (dict(zip(pairs, found, strict=True)) for found in columnwise)
        least = min([bound[p] * bound[q] for p, q in disjoint] or [min(bound.values()) * one])
        size = 2 * prod(high - low + 1 for low, high in box)
        total += size * least * (prod(moduli(tuple(range(m)), {})) if leaders else 1)
    return Fraction(total, one * one * norm)


def pair_bound(z: Tilt, a: int, b: int, classes: Counter[int]) -> Callable[[int], Facts]:
    """Statements 4 and 5, as a function of half the angle between the rows of these radii."""
    (a, b), one = sorted((a, b)), z.one
    without_a = tuple(radius for radius in z.radii if radius != a)

    def tail(c: int, s: int, less: int) -> int:
        """h_c times the chance that t >= s, from above if `less` is 0 and else from below."""

        def h(radii: Radii, degree: int) -> int:
            return max(z.h(radii, degree) - less, 0)

        crossing = max(h((a, b), s) - z.h((a,), s) + 2 * z.slack - less, 0)
        return h((a,), s) * h(z.radii, c - s) + crossing * h(without_a, c - s)

    laws = []
    for c, copies in classes.items():
        reach = min(c, 8 * z.top // (z.top - b)) if b < z.top else c
        cuts = [shortened(reach, 4)]
        while cuts[-1] > reach // 64:
            cuts.append(shortened(cuts[-1] - 1, 4))
        cuts += [4**j for j in range(reach.bit_length() // 2 + 1) if 4**j < cuts[-1]]
        z.spend(12 * len(cuts), z.bits)
        beyond, chances = 0, {}
        for t in sorted({0, *cuts}, reverse=True):
            chances[t] = (tail(c, t, 0) - beyond) // (z.h(z.radii, c) - 2 * z.slack) + 1
            beyond = tail(c, t, 2 * z.slack)
        laws.append((chances, copies))
    ratios = {t: z.raised((a, b), t + 1) + z.slack for chances, _ in laws for t in chances}
    betas = {t: 4 * q * one * one // (one - q) ** 2 + 1 for t, q in ratios.items()}

    def sine(x: int, terms: int) -> int:
        """The first terms of the series, within 8 units, for 0 <= x <= pi / 2."""
        total = term = x
        for j in range(2, 2 * terms, 2):
            term = -(term * (x * x >> z.bits) >> z.bits) // (j * (j + 1))
            total += term
        return total

    @cache
    def bound(delta: int) -> Facts:
        z.spend(8 * len(betas) + sum(len(chances) // 3 + 20 for chances, _ in laws), z.bits)
        radial = ((b - a) * one) ** 2
        gap = isqrt(radial + 4 * a * b * max(sine(delta, 4) - 8, 0) ** 2)
        above, result = {}, one
        for t, beta in betas.items():
            omega = sine((t + 1) * delta, 3) + 8 if 2 * (t + 1) * delta < 3 * one else one
            above[t] = isqrt(one * one + beta * omega * omega // one) + 1
        for chances, copies in laws:
            mean = min(sum(p * above[t] for t, p in chances.items()) * (b - a) // gap + 1, one)
            result = repeated(z.rounded_up, result, mean, copies)
        return result, radial + 4 * a * b * delta**2, z.top * one * one // gap + 1

    return bound


def shortened(number: int, digits: int) -> int:
    """With all but the leading binary digits set to 0."""
    return number - number % (1 << max(number.bit_length() - digits, 0))


def evaluated(
    z: Tilt, rows: list[int], columns: list[int], orders: Radii, nodes: list[Radii]
) -> tuple[Fraction, Fraction]:
    """Statement 2: the sum over 0, the nodes and their negatives, over `z.factors`; its error."""
    m, one, bits, copies = len(rows), z.one, z.bits, Counter(columns)
    places = {0, *(place for node in nodes for place in enumerate(node))}
    squarings = sum(2 * n.bit_length() for n in copies.values())
    z.spend((len(nodes) + 1) * (3 * m * m + m * len(copies) + squarings) + 9 * bits, bits)
    z.spend((len(places) + m) * (bits + (2 * z.length + 50) * len(copies)), bits)
    roots = [(-one, 0), (0, one)]
    while len(roots) < bits:  # half the angle each time, off by under 12 units
        x = isqrt((one + roots[-1][0]) * one // 2)
        roots.append((x, roots[-1][1] * one // (2 * x)))

    def turn(k: int, order: int) -> Complex:
        """e^(2 pi i k / order), from the binary digits of k / order; off by under 32 bits units."""
        result = (one, 0)
        for root, digit in zip(roots, f"{k % order * one // order:0{bits}b}", strict=True):
            result = z.times(result, root) if digit == "1" else result
        return result

    @cache
    def row(i: int, k: int) -> tuple[Complex, Complex, list[int], list[int]]:
        """The point, the phase, and both parts of each column's power over its h_c."""
        x, y = (part * z.radii[i] // z.top for part in turn(k, orders[i]))
        raised = [(z.power((x, y), c + m - 1), z.h(z.radii, c)) for c in copies]
        real, imaginary = ([w[part] * one // h for w, h in raised] for part in (0, 1))
        return (x, y), turn(-k * rows[i], orders[i]), real, imaginary

    def value(node: Radii) -> int:
        at = [row(i, k) for i, k in enumerate(node)]
        result = (one, 0)
        for_real: list[int] = []
        for_imaginary: list[int] = []
        for i, ((x, y), phase, _, _) in enumerate(at):
            u, v = 1, 0
            for (s, t), *_ in at[:i] + at[i + 1 :]:
                u, v = u * (x - s) - v * (y - t), u * (y - t) + v * (x - s)
            norm = u * u + v * v
            u, v = (u << m * bits) // norm, (-v << m * bits) // norm
            for_real += u, -v
            for_imaginary += v, u
            result = z.times(result, phase)
        by_column = zip(*(part for entry in at for part in entry[2:]), strict=True)
        for parts, n in zip(by_column, copies.values(), strict=True):
            factor = (
                sum(map(mul, parts, for_real)) >> bits,
                sum(map(mul, parts, for_imaginary)) >> bits,
            )
            result = z.times(result, factor) if n == 1 else repeated(z.times, result, factor, n)
        return result[0]

    total = value((0,) * m) + 2 * sum(map(value, nodes))
    return Fraction(total, one), Fraction((2 * len(nodes) + 1) * 8 * len(columns) * z.slack, one)


def parse(text: str | bytes, spend: Spend) -> dict[str, Any]:
    """The certificate's fields with their numbers read, and the problem as "stated"."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) != len(pairs):
            raise Malformed("an object repeats a key")
        return found

    def read(value: Any, shape: Any, place: str) -> Any:
        """A shape is int, str, a list with one shape, or an object of shapes."""
        if shape is int and isinstance(value, str) and value.isascii() and value.isdigit():
            spend(1 + len(value) ** 2 // 5000, 0)
            return int(Decimal(value))
        if shape is str and isinstance(value, str):
            return value
        if isinstance(shape, list) and isinstance(value, list):
            return tuple(read(item, shape[0], f"{place}[{i}]") for i, item in enumerate(value))
        if isinstance(shape, dict) and isinstance(value, dict) and set(value) == set(shape):
            return {key: read(value[key], shape[key], f"{place}.{key}") for key in shape}
        if isinstance(shape, dict):
            raise Malformed(f"{place}: expected an object with the keys {', '.join(shape)}")
        wanted = (
            "a list" if isinstance(shape, list) else "text" if shape is str else "a whole number"
        )
        raise Malformed(f"{place}: expected {wanted}")

    try:
        found = json.loads(text, parse_int=str, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not JSON: {error}") from None
    if not isinstance(found, dict) or (found.get("format"), found.get("version")) != (FORMAT, "1"):
        raise Malformed(f"not a {FORMAT} of version 1")
    stated = found.get("problem")
    if not isinstance(stated, dict) or stated.get("kind") != "table":
        raise Malformed('certificate.problem: expected an object of the kind "table"')
    problem = {"kind": str, "rows": [int], "columns": [int]} | (
        {"name": str} if "name" in stated else {}
    )
    shape = {"format": str, "version": str, "problem": problem, "lower": int, "upper": int}
    if "tree" in found:
        shape |= {"precision": int, "clips": [{"row": int, "cap": int, "radii": [int]}]}
        shape |= {"radii": [int], "orders": [int], "below": [[int]], "above": [[int]]}
        shape |= {"leaders": int, "tree": str}
    return {**read(found, shape, "certificate"), "stated": stated}


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python circle_tables.py CERTIFICATE", file=sys.stderr)
        return 2
    try:
        problem, lower, upper = check(Path(arguments[0]).read_bytes())
    except Refuted as error:
        print(f"refuted: {error}")
        return 1
    except (Malformed, TooLarge, OSError) as error:
        print(f"{arguments[0]}: {error}", file=sys.stderr)
        return 3 if isinstance(error, TooLarge) else 2
    print(f"problem: {json.dumps(problem)}\nholds: {Decimal(lower)} <= count <= {Decimal(upper)}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

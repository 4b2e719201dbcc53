"""Checks a certificate of the circle method, with nothing but the standard library.

Usage: python circle.py CERTIFICATE    (exit 0: holds, 1: refuted, 2: malformed, 3: too large)

It computes the bounds of docs/circle.md anew, from the problem and the certificate's choices. A
decimal operation is off by a share under 10^(1 - digits). It takes so many digits that all these
errors together stay below `fuzz`, by which the bounds then move outwards.
"""

import decimal
import json
import re
import sys
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import accumulate, combinations, groupby, pairwise
from math import ceil, floor, gcd, lcm, prod
from pathlib import Path
from typing import Any

MAX_WORK = 3 * 10**9  # in steps of about a microsecond
MAX_KEPT = 10**7  # terms, spans and nodes in memory
Number = int | Fraction
Complex = tuple[Decimal, Decimal]
Term = tuple[int, Decimal]
Stated = tuple[list[Number], list[Number], int]  # values, masses and copies
Listed = tuple[list[tuple[int, Number]], int]  # values that rise from 0 with masses, and copies
Run = tuple[int, int, int]  # a step, how many of its multiples are values, and copies
ZERO, ONE = Decimal(0), Decimal(1)
TRAPS: Any = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow, decimal.Underflow]
EXACT = decimal.Context(decimal.MAX_PREC, None, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=TRAPS)
ROUGH = decimal.Context(12, None, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=TRAPS)
ENDS = {"<=": "at_most", "<": "below", ">=": "at_least", ">": "above", "=": "exactly"}


class Malformed(Exception):
    """The text is not a certificate."""


class Refuted(Exception):
    """The choices do not prove the claimed bounds."""


class TooLarge(Exception):
    """Checking would take too much work or memory."""


@dataclass
class Budget:
    steps: int
    room: int = MAX_KEPT

    def spend(self, operations: int, digits: int = 0, kept: int = 0) -> None:
        """Call this before so many multiplications of complex numbers, or their like."""
        self.steps -= operations * (20_000 + (digits or decimal.getcontext().prec) ** 2) // 10_000
        self.room -= kept
        if min(self.steps, self.room) < 0:
            raise TooLarge("checking this certificate would take too much work or memory")

    def set_digits(self, precision: int, growth: int) -> Decimal:
        """Digits enough for errors that grow 10^18 `growth` times. The result is `fuzz`."""
        digits = (precision + growth.bit_length()) // 3 + 24
        self.spend(10 * digits, digits)
        decimal.getcontext().prec = digits
        return Decimal(1).scaleb(-(precision // 3 + 3))


def check(text: str | bytes, max_work: int = MAX_WORK) -> tuple[dict[str, Any], Number, Number]:
    """The problem and the bounds on its answer, if the certificate proves them."""
    try:
        found = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not JSON: {error}") from None
    header = [found.get(key) for key in ("format", "version")] if isinstance(found, dict) else []
    if header != ["sharpknap-circle-certificate", "1"]:
        raise Malformed("not a sharpknap-circle-certificate of version 1")
    fields(found, "the certificate", "format version problem lower upper precision outside circles")
    budget = Budget(max_work)
    claims = numbers([found["lower"], found["upper"]], "the bounds", budget)
    try:
        with decimal.localcontext(ROUGH):
            lower, upper = enclose(*normalise(found["problem"], budget), found, budget)
    except decimal.DecimalException:
        raise TooLarge("a number is past the range of decimal arithmetic") from None
    if excess(found["lower"], lower) > 0 or excess(found["upper"], upper) < 0:
        raise Refuted(f"the choices prove only about [{lower:.12g}, {upper:.12g}]")
    return found["problem"], claims[0], claims[1]


def enclose(
    lists: list[Listed], runs: list[Run], low: int, high: int, found: Any, budget: Budget
) -> tuple[Decimal, Decimal]:
    """Bounds on the mass of the sums from low to high, directly or from the tails outside them."""
    largest = sum(law[-1][0] * c for law, c in lists) + sum(a * (n - 1) * c for a, n, c in runs)
    low, high = max(low, 0), min(high, largest)
    (precision,) = naturals([found["precision"]], "precision", budget)
    keys, outside = "reflected radii order die rungs walk", flag(found["outside"], "outside")
    circles = [fields(circle, "a circle", keys) for circle in listed(found["circles"], "circles")]
    sides = [flag(circle["reflected"], "reflected") for circle in circles]
    windows = {False: (low, high), True: (largest - high, largest - low)}
    if outside:
        windows = {side: (0, least - 1) for side, (least, _) in windows.items() if least}
    if low > high:
        return ZERO, ZERO
    if sorted(sides) != sorted(windows) if outside else len(sides) != 1:
        raise Refuted("the circles are not one for the sums inside, or one for each tail outside")
    parts = []
    for side, circle in zip(sides, circles, strict=True):
        turned = (([(law[-1][0] - v, m) for v, m in reversed(law)], c) for law, c in lists)
        items = list(turned) if side else lists
        parts.append(Circle(items, runs, circle, precision, budget).enclose(*windows[side]))
    totals = Counter[Number]()
    for mass, copies in [(sum(m for _, m in law), c) for law, c in lists] + [r[1:] for r in runs]:
        totals[mass] += copies
    fuzz = budget.set_digits(precision, totals.total())
    budget.spend(sum(2 * copies.bit_length() for copies in totals.values()))
    total = prod((real_power(rounded(mass), copies) for mass, copies in totals.items()), start=ONE)
    if outside:
        lower = max(total * (1 - fuzz) - sum(most for _, most in parts), ZERO)
        parts = [(lower, total * (1 + fuzz) - sum(least for least, _ in parts))]
    lower, upper = parts[0]
    if all(mass.denominator == 1 for law, _ in lists for _, mass in law):
        return lower.to_integral(decimal.ROUND_CEILING), upper.to_integral(decimal.ROUND_FLOOR)
    # In a probability, each run of n values comes with a list of one value, of mass 1/n.
    certain = all(copies == totals[1 / Fraction(mass)] for mass, copies in totals.items())
    return lower, min(upper, ONE) if certain else upper


class Circle:
    """The nodes w_k = z e^(2 pi i k / M), the radii that bound the aliases, a die, and a walk."""

    def __init__(
        self, lists: list[Listed], runs: list[Run], given: Any, precision: int, budget: Budget
    ) -> None:
        self.lists, self.runs, self.budget = lists, runs, budget
        inner, z, outer = radii = numbers(listed(given["radii"], "radii", 3), "radii", budget)
        self.order, self.die = naturals([given["order"], given["die"]], "order and die", budget)
        self.rungs = [naturals(rung, "a rung", budget) for rung in listed(given["rungs"], "rungs")]
        stretches = [listed(stretch, "a stretch", 4) for stretch in listed(given["walk"], "walk")]
        self.walk = [naturals(stretch, "a stretch", budget) for stretch in stretches]
        self.end = 1 + sum(length * spans for _, length, spans, _ in self.walk)
        if any(len(rung) < 3 or 0 in rung[3:] for rung in self.rungs):
            raise Malformed("a rung is a scale, a number of terms, digits, and lags above 0")
        if any(rung >= len(self.rungs) or not length for rung, length, _, _ in self.walk):
            raise Malformed("a stretch needs a rung that is listed, and a length above 0")
        if not (0 < inner < z < outer < 1 and self.order % 2 and 1 <= self.die <= self.order):
            raise Refuted("the radii must rise within (0, 1), the order be odd, and the die fit it")
        if 2 * self.end > self.order + 1:
            raise Refuted("the walk goes more than half way round")
        top = max([1, *(law[-1][0] for law, _ in lists), *(a * n for a, n, _ in runs)])
        skew = max([1, *(sum(m for _, m in law) // law[0][1] + len(law) for law, _ in lists)])
        near = max(self.order, *(1 // gap + 1 for gap in (1 - outer, outer - z, z - inner)))
        copies = [c for _, c in lists] + [c for _, _, c in runs]
        growth = near * max(near, top) * max(near, skew * sum(copies))
        self.fuzz = budget.set_digits(precision, growth)
        entries = sum(len(law) - 1 for law, _ in lists) + 3 * len(runs) + 8
        width, length = min(entries.bit_length() // 2 + 4, 14), max(top, self.order).bit_length()
        tables, points = length // width + 1, 3 + sum(n * m for _, n, m, used in self.walk if used)
        each = 3 * entries + 10 * tables + sum(2 * (c - 1).bit_length() for c in copies)
        jumps = 4 + sum(not a[3] and b[3] > 0 for a, b in pairwise(self.walk))
        budget.spend(points * each + jumps * entries * tables, kept=points)
        budget.spend(4 * tables << width, kept=4 * tables << width)
        budget.spend(40 * growth.bit_length(), kept=sum(spans for _, _, spans, _ in self.walk))
        self.turn = powers(root_of_unity(self.order), self.order, width)
        self.radii = [rounded(y) for y in radii]
        self.radial = [powers((y, ZERO), top, width) for y in self.radii]

    def enclose(self, low: int, high: int) -> tuple[Decimal, Decimal]:
        """Bounds on the mass of the sums from low to high."""
        order, die, fuzz, z = self.order, self.die, self.fuzz, self.radii[1]
        spans = list(self.spans())
        nodes = [0] + [k + j for k, n, _, evaluated in spans if evaluated for j in range(n)]
        values = dict(zip(nodes, self.generating(self.radial[1], nodes), strict=True))
        unit = values[0][0] / real_power(z, high)

        def mean(low: int | None, high: int, sign: int) -> Decimal:
            """A bound on the mean of z^(high - S - D) over low <= S + D <= high, with aliases."""
            far = ZERO if low is None else real_power(z, high - low + 1)
            flat = 1 / (1 - z) if low is None else min(1 / (1 - z), Decimal(high - low + 1))
            steep, crowd, doubt = (1 + far) / (1 + z), ONE, ZERO
            for k, length, psi, evaluated in spans:
                crowd += 2 * length * psi
                doubt += 0 if evaluated else 2 * length * psi * min(flat / order, steep / (2 * k))
            if 2 * self.end < order:
                doubt += crowd * steep * order / (3 * die * self.end**2)
            doubt = doubt * (1 + fuzz) + 2 * len(values) * (flat + 1) * fuzz / order
            total = sum(times(g, self.kernel(k, low or 0, high, far))[0] for k, g in values.items())
            return total / values[0][0] / order + sign * doubt

        lower = ZERO
        if not low or low + die - 1 <= high:
            lower = mean(low + die - 1 if low else None, high, -1)
        for y, radial in zip(self.radii[::2], self.radial[::2], strict=True):
            step = min(y / z, z / y)
            chernoff = self.generating(radial, [0])[0][0] / real_power(y, high)
            aliases = real_power(step, order - die + 1) * (1 + step / (order * (1 - step)))
            lower -= chernoff / unit * aliases * (1 + fuzz)
        blur = (1 - real_power(z, die)) / (die * (1 - z))
        lower = max(lower, ZERO) * real_power(z, die - 1) / blur
        upper = min(mean(low or None, high + die - 1, 1) / blur, ONE)
        return lower * unit * (1 - fuzz), upper * unit * (1 + fuzz)

    def generating(self, radial: Callable[[int], Complex], nodes: list[int]) -> list[Complex]:
        """P at these nodes, from 0 up, on the circle whose radius has these powers."""

        def plus(totals: list[Complex], a: int, mass: Number) -> list[Complex]:
            """Add mass * w^a at each node. A node that follows another is reached by one turn."""
            points = [(rounded(mass) * radial(a)[0], ZERO)]
            step = self.turn(a % self.order if nodes[1:] else 0)
            for before, k in pairwise(nodes):
                turn = step if k == before + 1 else self.turn((k - before) * a % self.order)
                points.append(times(points[-1], turn))
            return [(x + u, y + v) for (x, y), (u, v) in zip(totals, points, strict=True)]

        def factors() -> Iterator[tuple[Iterable[Complex], int]]:
            for law, copies in self.lists:
                totals = [(rounded(law[0][1]), ZERO)] * len(nodes)
                for a, mass in law[1:]:
                    totals = plus(totals, a, mass)
                yield totals, copies
            for a, size, copies in self.runs:
                yield map(over, plus(ones, a * size, -1), plus(ones, a, -1)), copies

        product = ones = [(ONE, ZERO)] * len(nodes)
        for values, copies in factors():
            raised = values if copies == 1 else (power(value, copies) for value in values)
            product = list(map(times, product, raised))
        return product

    def kernel(self, k: int, low: int, high: int, far: Decimal) -> Complex:
        """The window's transform times the die's. Node -k is the conjugate, so k counts twice."""
        angles = (k, -k * high, k * (1 - low), k * self.die)
        (c, s), (x, y), (u, v), (a, b) = (self.turn(angle % self.order) for angle in angles)
        z, die = self.radii[1], self.die
        window = over((x - far * u, y - far * v), (1 - z * c, -z * s))
        return times(window, over((2 - 2 * a, -2 * b), (die * (1 - c), -die * s))) if k else window

    def spans(self) -> Iterator[tuple[int, int, Decimal, int]]:
        """Each span's first node and length, a bound on psi there, and whether it is evaluated."""
        order, k, ladder = self.order, 1, list(self.ladder())
        useful = [bisect_left(ladder[r], (order // max(n - 1, 1) + 1,)) for r, n, _, _ in self.walk]
        stretches = list(zip(useful, self.walk, strict=True))
        self.budget.spend(sum((count + 30) * spans for count, (_, _, spans, _) in stretches))
        for count, (rung, length, spans, evaluated) in stretches:
            for _ in range(spans):
                exponent = ZERO
                for least, greatest, q in ladder[rung][:count]:
                    turns, behind = divmod(k * least, order)
                    away = min(behind, (turns + 1) * order - (k + length - 1) * greatest)
                    x = Decimal(max(away, 0)) / order
                    exponent += 2 * q * (x * (3 - 4 * x * x)) ** 2
                psi = ROUGH.next_plus(ROUGH.exp(-min(exponent, Decimal(10**9))))
                yield k, length, psi, evaluated
                k += length

    def ladder(self) -> Iterator[list[tuple[int, int, Decimal]]]:
        """For each rung, its blocks of terms: the least d, the greatest, and the total q."""
        levels: dict[tuple[int, ...], list[Term]] = {}
        for scale, count, digits, *lags in self.rungs:
            self.budget.spend(len(lags) ** 2)
            for key in ((scale, *lags[:depth]) for depth in range(len(lags) + 1)):
                if key not in levels:
                    merged = defaultdict[int, Decimal](Decimal)
                    for d, q in paired(levels[key[:-1]], key[-1]) if key[1:] else self.terms(scale):
                        self.budget.spend(4, kept=d not in merged)
                        merged[d] += q
                    levels[key] = sorted(merged.items())
            terms = levels[key][:count]
            groups = (list(block) for _, block in groupby(terms, partial(leading, digits)))
            blocks = [(b[0][0], b[-1][0], sum((q for _, q in b), ZERO)) for b in groups]
            self.budget.spend(2 * len(terms), kept=len(blocks))
            yield blocks

    def terms(self, scale: int) -> Iterator[Term]:
        """An item with many values counts as a mixture of pairs of them, about 2^scale apart."""

        def lag(step: int, size: int) -> int:
            return max(min((1 << min(scale, (step * size).bit_length())) // step, size // 2), 1)

        self.budget.spend(len(self.lists) + len(self.runs))
        for law, copies in self.lists:
            tilted = [(v, rounded(mass) * self.radial[1](v)[0]) for v, mass in law]
            total, size = sum(mass for _, mass in tilted), len(law)
            chances = [(v, mass / total) for v, mass in tilted]
            pairs = ((v - u, p * r) for (u, p), (v, r) in combinations(chances, 2))
            mixed = paired(chances, lag(law[-1][0] // (size - 1), size)) if size > 8 else pairs
            yield from ((d, copies * q) for d, q in mixed)
        for a, size, copies in self.runs:
            j = lag(a, size)
            x = self.radial[1](a * j)[0]
            yield a * j, copies * (size - size % (2 * j)) * x / (size * (1 + x) ** 2)


def paired(terms: list[Term], lag: int) -> Iterator[Term]:
    for start in range(0, len(terms) - 2 * lag + 1, 2 * lag):
        for (d, q), (e, r) in ((terms[i], terms[i + lag]) for i in range(start, start + lag)):
            yield e - d, q * r / (q + r or 1)


def leading(digits: int, term: Term) -> int:
    hidden = max(term[0].bit_length() - digits, 0)
    return term[0] >> hidden << hidden


def times(a: Complex, b: Complex) -> Complex:
    (x, y), (u, v) = a, b
    return x * u - y * v, x * v + y * u


def over(a: Complex, b: Complex) -> Complex:
    norm = b[0] * b[0] + b[1] * b[1]
    return times(a, (b[0] / norm, -b[1] / norm))


def power(base: Complex, exponent: int) -> Complex:
    result = base if exponent else (ONE, ZERO)
    for digit in f"{exponent:b}"[1:]:
        result = times(times(result, result), base) if digit == "1" else times(result, result)
    return result


def real_power(base: Decimal, exponent: int) -> Decimal:
    return power((base, ZERO), exponent)[0]


def powers(base: Complex, top: int, width: int) -> Callable[[int], Complex]:
    """a -> base^a for a <= top, from a table for each `width` bits of a. Tiny powers become 0."""
    tables: list[list[Complex]] = []
    tiny, mask = ONE.scaleb(-2 * decimal.getcontext().prec), (1 << width) - 1
    for _ in range(top.bit_length() // width + 1):
        tables.append(list(accumulate([base] * 2**width, times, initial=(ONE, ZERO))))
        base = tables[-1][-1] if max(map(abs, tables[-1][-1])) > tiny else (ZERO, ZERO)

    def raised(a: int) -> Complex:
        result = tables[0][a & mask]
        for i in range(1, (a.bit_length() - 1) // width + 1):
            result = times(result, tables[i][a >> i * width & mask])
        return result

    return raised


def root_of_unity(order: int) -> Complex:
    """e^(2 pi i / order), from the series for pi and for the exponential."""
    pi, term, length = ZERO, Decimal(2), 4 * decimal.getcontext().prec
    for j in range(1, length):
        pi, term = pi + term, term * j / (2 * j + 1)
    x, y = ONE, ZERO
    for j in range(length, 0, -1):
        x, y = 1 - y * 2 * pi / (order * j), x * 2 * pi / (order * j)
    return x, y


def rounded(number: Number) -> Decimal:
    return (
        Decimal(number)
        if isinstance(number, int)
        else Decimal(number.numerator) / number.denominator
    )


def excess(claim: str, bound: Decimal) -> Decimal:
    """The sign of claim - bound, exactly."""
    top, _, bottom = claim.partition("/")
    return Decimal(top).compare(EXACT.multiply(bound, Decimal(bottom or 1)))


def normalise(problem: Any, budget: Budget) -> tuple[list[Listed], list[Run], int, int]:
    """Items whose values are whole, start at 0 and have no common factor, and their sum's ends."""
    stated, multiples, ends = read(problem, budget)
    every = [v for values, _, _ in stated for v in values] + [a for a, _ in multiples]
    scale = denominator(every, budget)
    least = sum(min(int(a * scale), 0) * u for a, u in multiples)
    runs = [(abs(int(a * scale)), u + 1, 1) for a, u in multiples if a]
    lists: list[Listed] = [([(0, u + 1)], 1) for a, u in multiples if not a]
    for values, masses, copies in (item for item in stated if item[2]):
        merged = defaultdict[int, Number](int)
        denominator(masses, budget)
        for value, mass in zip(values, masses, strict=True):
            merged[int(value * scale)] += mass
        if min(masses, default=-1) < 0:
            raise Malformed("problem: an item needs a value, and a mass cannot be negative")
        if not (law := sorted(pair for pair in merged.items() if pair[1])):
            ends, law = {"below": -1, "above": 1}, [(0, 1)]  # no choice has any mass
        least += law[0][0] * copies
        if len(law) > 4 and len({(v - u, m, n) for (u, m), (v, n) in pairwise(law)}) == 1:
            runs.append((law[1][0] - law[0][0], len(law), copies))
            law = law[:1]
        lists.append(([(v - law[0][0], mass) for v, mass in law], copies))
    unit = gcd(*(v for law, _ in lists for v, _ in law), *(a for a, _, _ in runs)) or 1
    for law, _ in lists:
        law[:] = [(v // unit, mass) for v, mass in law]
    runs = [(a // unit, size, copies) for a, size, copies in runs]
    low, high = (
        0,
        sum(law[-1][0] * c for law, c in lists) + sum(a * (n - 1) * c for a, n, c in runs),
    )
    for key, end in ends.items():
        t = Fraction(end * scale - least, unit)
        if key in ("exactly", "at_least", "above"):
            low = max(low, floor(t) + 1 if key == "above" else ceil(t))
        if key in ("exactly", "at_most", "below"):
            high = min(high, ceil(t) - 1 if key == "below" else floor(t))
    return lists, runs, low, high


def read(
    problem: Any, budget: Budget
) -> tuple[list[Stated], list[tuple[Number, int]], dict[str, Number]]:
    """Items with listed values, pairs (a, u) for the values 0, a, ..., u a, and the condition."""
    if isinstance(problem, dict) and problem.get("kind") == "sum":
        fields(problem, "problem", "kind items", " ".join(["name", *ENDS.values()]))
        stated = []
        for item in listed(problem["items"], "items"):
            values = numbers(
                fields(item, "an item", "values", "masses copies")["values"], "values", budget
            )
            masses = listed(item.get("masses", ["1"] * len(values)), "masses", len(values))
            (copies,) = naturals([item.get("copies", "1")], "copies", budget)
            stated.append((values, numbers(masses, "masses", budget), copies))
        keys = [key for key in ENDS.values() if key in problem]
        return stated, [], {key: numbers([problem[key]], key, budget)[0] for key in keys}
    fields(problem, "problem", "kind weights capacity", "bounds relation source name")
    relation = problem.get("relation", "<=")
    if problem["kind"] != "knapsack" or relation not in list(ENDS):
        raise Malformed('problem: expected a "sum", or a "knapsack" with a known relation')
    *weights, capacity = numbers(
        [*listed(problem["weights"], "weights"), problem["capacity"]],
        "weights and capacity",
        budget,
    )
    if "source" in problem:
        source = fields(problem["source"], "source", "type p")
        if source["type"] != "product" or "bounds" in problem:
            raise Malformed("source: expected a product source, on items without bounds")
        chances = numbers(listed(source["p"], "p", len(weights)), "p", budget)
        stated = [([0, a], [1 - p, p], 1) for a, p in zip(weights, chances, strict=True)]
        return stated, [], {ENDS[relation]: capacity}
    given = listed(problem.get("bounds", ["1"] * len(weights)), "bounds", len(weights))
    bounds = naturals(["0" if u == "unbounded" else u for u in given], "bounds", budget)
    if free := [i for i, u in enumerate(given) if u == "unbounded"]:
        falling = relation[0] == ">" or (relation == "=" and all(weights[i] <= 0 for i in free))
        sign = -1 if falling else 1
        denominator(weights, budget)
        room = sign * capacity - sum(
            min(sign * a, 0) * u for a, u in zip(weights, bounds, strict=True)
        )
        has_room = room > 0 if relation in ("<", ">") else room >= 0
        for i in free:
            if sign * weights[i] < 0 or (has_room and not weights[i]):
                raise Malformed("bounds: an unbounded item can grow without end")
            bounds[i] = room // (sign * weights[i]) if has_room else 0
    items = list(zip(weights, bounds, strict=True))
    stated = [([a * x for x in range(u + 1)], [1] * (u + 1), 1) for a, u in items if u < 4]
    return stated, [(a, u) for a, u in items if u >= 4], {ENDS[relation]: capacity}


def denominator(values: list[Number], budget: Budget) -> int:
    """The common one. Work on numbers of its size is charged here."""
    common = 1
    for other in {value.denominator for value in values}:
        budget.spend(1, common.bit_length() // 30 + 1)
        common = lcm(common, other)
    budget.spend(4 * len(values), common.bit_length() // 30 + 1)
    return common


def numbers(values: Any, place: str, budget: Budget) -> list[Number]:
    found: list[Number] = []
    for value in listed(values, place):
        if not (isinstance(value, str) and re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", value)):
            raise Malformed(f"{place}: expected numbers such as -12 or 3/7")
        budget.spend(1, len(value))
        top, *bottom = (
            int(Decimal(part)) for part in value.split("/")
        )  # int has a limit on digits
        found.append(Fraction(top, *bottom) if bottom else top)
    return found


def naturals(values: Any, place: str, budget: Budget) -> list[int]:
    found = numbers(values, place, budget)
    if any(value < 0 or value.denominator > 1 for value in found):
        raise Malformed(f"{place}: expected whole numbers that are not negative")
    return [int(value) for value in found]


def flag(value: object, place: str) -> bool:
    if not isinstance(value, bool):
        raise Malformed(f"{place}: expected true or false")
    return value


def listed(value: object, place: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise Malformed(f"{place}: expected a list" + f" of length {length}" * (length is not None))
    return value


def fields(value: object, place: str, required: str, optional: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Malformed(f"{place}: expected an object")
    for key in sorted(set(required.split()) ^ (set(value) - set(optional.split()))):
        raise Malformed(f"{place}: the key {key!r} is {'unknown' if key in value else 'missing'}")
    return value


def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(dict(pairs)) < len(pairs):
        raise Malformed("an object repeats a key")
    return dict(pairs)


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1:
            raise Malformed("usage: python circle.py CERTIFICATE")
        problem, lower, upper = check(Path(arguments[0]).read_bytes())
    except Refuted as error:
        print(f"refuted: {error}")
        return 1
    except (Malformed, OSError, TooLarge) as error:
        print(f"{' '.join(arguments)}: {error}", file=sys.stderr)
        return 3 if isinstance(error, TooLarge) else 2
    sys.set_int_max_str_digits(0)
    print(f"holds: {lower} <= answer <= {upper}\nproblem: {json.dumps(problem)}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

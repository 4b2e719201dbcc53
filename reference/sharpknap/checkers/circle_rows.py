"""Checks a certificate of the circle method on several rows, with only the standard library.

Usage: python circle_rows.py CERTIFICATE    (exit 0: holds, 1: refuted, 2: malformed, 3: too large)

It derives the bounds again from the problem as stated and the certificate's free choices, by the
numbered parts of docs/circle-rows.md. The loops over items and terms use whole numbers. All else is
in decimal floating point, with so many digits that its errors together stay below a share `fuzz`.
"""

import json
import re
import sys
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, Overflow, getcontext, localcontext
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, pairwise
from math import gcd, lcm, prod
from operator import getitem, mul, sub
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "sharpknap-circle-rows-certificate"
MOST_WORK = 10**9
"""In products of short numbers, each about a microsecond."""
MOST_BITS = 5000
CELLS = 1 << 12
ZERO, ONE = Decimal(0), Decimal(1)

Pair = tuple[Decimal, Decimal]
Box = list[tuple[int, int]]
Term = tuple[list[int], int]


class Malformed(Exception):
    """The text is not a certificate."""


class Refuted(Exception):
    """A premise fails, or the claimed bounds do not follow."""


class TooLarge(Exception):
    """The certificate asks for more work than `MOST_WORK`."""


class Row(NamedTuple):
    """low <= weights . x <= high, where `None` is an open end."""

    weights: list[int]
    low: int | None
    high: int | None

    def changed(self, weights: list[int], shift: int) -> "Row":
        return Row(weights, *(None if end is None else end + shift for end in self[1:]))

    def negated(self) -> "Row":
        low, high = (None if end is None else -end for end in (self.high, self.low))
        return Row([-a for a in self.weights], low, high)


class Work:
    """Every loop pays here before it runs."""

    def __init__(self) -> None:
        self.left = MOST_WORK

    def pay(self, count: int, bits: int = 0) -> None:
        self.left -= count + count * bits * bits // 100_000
        if self.left < 0:
            raise TooLarge(f"checking would take more than {MOST_WORK:,} steps")


def check(text: str | bytes) -> tuple[dict[str, Any], int | Fraction, int | Fraction]:
    """The problem and the bounds on its answer, if the certificate proves them."""
    try:
        found = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not JSON: {error}") from None
    if not isinstance(found, dict) or [found.get("format"), found.get("version")] != [FORMAT, "1"]:
        raise Malformed(f"not a {FORMAT} of version 1")
    keys = "format version problem lower upper precision steps tilt circles pairs moves"
    fields(found, "the certificate", keys)
    work = Work()
    claims = [rational(found[side], side, work) for side in ("lower", "upper")]
    rows, masses = read_problem(found["problem"], work)
    scale, bits = numbers(found["precision"], "precision", 2)
    require(scale >= 1 and bits >= 32, "the precision is too low")
    if scale + bits > MOST_BITS:
        raise TooLarge(f"the precision is past {MOST_BITS:,} bits")
    with localcontext(Context((bits + 2 * scale) // 3 + 45, Emin=MIN_EMIN, Emax=MAX_EMAX)):
        try:
            lower, upper = derive(found, rows, Items(masses, scale, bits, work))
        except Overflow:
            raise Refuted("a bound is too large to be of use") from None
        if "source" in found["problem"]:
            stated = [Decimal(claim.numerator) / Decimal(claim.denominator) for claim in claims]
            holds = [stated[0] <= lower, stated[1] >= upper or claims[1] >= 1]
        else:
            if any(claim.denominator > 1 for claim in claims):
                raise Malformed("the bounds of a count are whole numbers")
            stated = [Decimal(claim.numerator) for claim in claims]
            lower, upper = lower.to_integral("ROUND_CEILING"), upper.to_integral("ROUND_FLOOR")
            holds = [stated[0] <= lower, stated[1] >= upper]
    require(holds[0], f"the claimed lower bound is above {lower:.13G}, which is all that follows")
    require(holds[1], f"the claimed upper bound is below {upper:.13G}, which is all that follows")
    low, high = (claim.numerator if claim.denominator == 1 else claim for claim in claims)
    return found["problem"], low, high


def derive(found: dict[str, Any], rows: list[Row], items: "Items") -> Pair:
    """The interval of part 7."""
    rows, spares, gained, lost = restate(
        tidy(rows, items.work), as_list(found["steps"], "steps"), items
    )
    tilt = numbers(found["tilt"], "tilt", len(rows))
    more, less = 1 + items.fuzz, 1 - items.fuzz
    bound, chances = items.chernoff(rows, tilt)
    widest = bound * items.raised(-sum(map(mul, tilt, spares))) * more
    crossed = any(low is not None and high is not None and low > high for _, low, high in rows)
    rarest = prod(map(min, items.masses), start=ONE)
    if crossed or widest < rarest:
        return ZERO, lost * more
    listed = as_list(found["circles"], "circles", len(rows))
    items.work.pay(len(rows) ** 3)
    circles = [
        Circle(row, spare, t, numbers(choices, "circles", 6), items)
        for row, spare, t, choices in zip(rows, spares, tilt, listed, strict=True)
    ]
    period = lcm(*(circle.nodes for circle in circles))
    vectors = [[c.row.weights[i] * (period // c.nodes) for c in circles] for i in range(items.n)]
    points, error = skip(found, circles, Damping(vectors, chances, period, circles, items))
    inner, outer, rounding = evaluate(sorted(points), circles, vectors, chances, period, items)
    error = (error + rounding) * more + items.fuzz
    aliases = ZERO
    for j, circle in enumerate(circles):
        overlap = prod((other.overlap for other in circles if other is not circle), start=ONE)
        for t in circle.alias_tilts:
            power = abs(t - tilt[j]) * circle.nodes
            first, _ = items.chernoff(rows, [*tilt[:j], t, *tilt[j + 1 :]], power)
            aliases += first * overlap * items.series(power)
    # So small a bound may have been rounded up without limit, and serves only as an upper one.
    least = bound if bound * more >= rarest else ZERO
    lower = least * (inner - error) * less - (aliases + gained) * more
    upper = widest * items.raised(-sum(c.tilt * (c.faces - 1) for c in circles)) * (outer + error)
    return max(lower, ZERO), upper + lost * more


# ---- Parts 1 and 2: the rows, and Chernoff's bound ----


def read_problem(problem: object, work: Work) -> tuple[list[Row], list[tuple[Fraction, Fraction]]]:
    """Whole rows over the items that are not certain, and those items' masses of 0 and of 1."""
    if isinstance(problem, dict) and problem.get("kind") == "multi":
        given = fields(problem, "problem", "kind weights capacities", "source name")
        listed = as_list(given["weights"], "problem.weights")
        capacities = as_list(given["capacities"], "problem.capacities", len(listed))
        rows = [whole_row(*pair, work) for pair in zip(listed, capacities, strict=True)]
        if len({len(row.weights) for row in rows}) != 1:
            raise Malformed("problem.weights: expected rows of one length")
    else:
        given = fields(problem, "problem", "kind weights capacity cardinality", "relation name")
        relation = given.get("relation", "<=")
        if given["kind"] != "knapsack" or relation not in ("<=", "<", ">=", ">", "="):
            raise Malformed("problem: expected several constraints, or a knapsack's cardinality")
        ones, rest = divmod(rational(given["cardinality"], "problem.cardinality", work), 1)
        if ones < 0 or rest:
            raise Malformed("problem.cardinality: expected a whole number that is not negative")
        weights, _, high = whole_row(given["weights"], given["capacity"], work)
        sign = -1 if ">" in relation else 1
        weights, high = [sign * a for a in weights], sign * (high or 0) - ("=" not in relation)
        lift = -min([0, *weights])  # with so many ones, this raises every sum alike
        row = Row(weights, high if relation == "=" else None, high)
        rows = [Row([1] * len(weights), ones, ones)]
        rows.append(row.changed([a + lift for a in weights], lift * ones))
    if "source" not in given:
        return rows, [(Fraction(1), Fraction(1))] * len(rows[0].weights)
    source = fields(given["source"], "problem.source", "type p")
    listed = as_list(source["p"], "problem.source.p", len(rows[0].weights))
    chances = [rational(p, "problem.source.p", work) for p in listed]
    if source["type"] != "product" or not all(0 <= p <= 1 for p in chances):
        raise Malformed("problem.source: expected a product of probabilities")
    for j, row in enumerate(rows):
        both = list(zip(row.weights, chances, strict=True))
        rows[j] = row.changed([a for a, p in both if 0 < p < 1], -sum(a for a, p in both if p == 1))
    return rows, [(1 - p, p) for p in chances if 0 < p < 1]


def whole_row(weights: object, capacity: object, work: Work) -> Row:
    row = [rational(a, "problem", work) for a in [*as_list(weights, "problem.weights"), capacity]]
    common = 1
    for denominator in {a.denominator for a in row}:
        common = lcm(common, denominator)
        work.pay(1, common.bit_length())
    work.pay(len(row), common.bit_length())
    *whole, high = (a.numerator * (common // a.denominator) for a in row)
    return Row(whole, None, high)


def tidy(rows: list[Row], work: Work) -> list[Row]:
    """Each row over its gcd, and merged into an earlier one that has its weights or minus them."""
    kept: dict[tuple[int, ...], Row] = {}
    for weights, low, high in rows:
        work.pay(len(weights) + 9, max(map(abs, weights), default=0).bit_length())
        g = gcd(*weights) or 1
        least, most = (sum(side(a, 0) for a in weights) // g for side in (min, max))
        low = low and max(least, min(-(-low // g), most + 1))
        high = high and max(least - 1, min(high // g, most))
        row = Row([a // g for a in weights], low, high)
        if tuple(row.weights) not in kept and tuple(row.negated().weights) in kept:
            row = row.negated()
        both = (row, kept.get(tuple(row.weights), row))
        low = max((each.low for each in both if each.low is not None), default=None)
        high = min((each.high for each in both if each.high is not None), default=None)
        kept[tuple(row.weights)] = Row(row.weights, low, high)
    return list(kept.values())


def restate(
    rows: list[Row], steps: list[object], items: "Items"
) -> tuple[list[Row], list[int], Decimal, Decimal]:
    """The rows after the steps, how far each is tightened, and the most mass gained and lost."""
    spares, gained, lost = [0] * len(rows), ZERO, ZERO
    for step in steps:
        sizes = {"drop": [1 + len(rows)], "close": [2 + len(rows)]}
        kind, (j, *rest) = move(step, "steps", negate=[1], shear=[3], tighten=[2], **sizes)
        require(0 <= j < len(rows), "a step names no row")
        items.work.pay(items.n + len(rows))
        weights, low, high = row = rows[j]
        if kind == "negate":
            require(not spares[j], "a tightened row is negated")
            rows[j] = row.negated()
        elif kind == "tighten":
            require(low is None and rest[0] >= 0, "only an open row can be tightened")
            rows[j], spares[j] = row.changed(weights, -rest[0]), spares[j] + rest[0]
        elif kind == "close":
            require(low is None and not spares[j], "only an open row as stated can be closed")
            low, tilt = (high or 0) - rest[0], rest[1:]
            below = [*rows[:j], Row(weights, None, low - 1), *rows[j + 1 :]]
            lost += items.chernoff(below, tilt, -sum(map(mul, tilt, spares)))[0]
            rows[j] = Row(weights, low, high)
        elif kind == "shear":
            require(not any(spares), "a shear follows a tightening")
            e, times = rest
            require(0 <= e < len(rows) and e != j, "a shear names no other row")
            others, value, same = rows[e]
            require(value is not None and value == same, "a shear needs an equality")
            lowered = [a - times * b for a, b in zip(weights, others, strict=True)]
            rows[j] = row.changed(lowered, -times * (value or 0))
            rows = tidy(rows, items.work)
            spares = [0] * len(rows)
        else:
            if rest[j] < 0 and high is not None:
                beyond, relaxed = Row(weights, high + 1, None), Row(weights, low, None)
            elif rest[j] >= 0 and low is not None:
                beyond, relaxed = Row(weights, None, low - 1), Row(weights, None, high)
            else:
                raise Refuted("a step drops an open end")
            gained += items.chernoff([*rows[:j], beyond, *rows[j + 1 :]], rest)[0]
            rows[j] = relaxed
            if relaxed.low is None and relaxed.high is None:
                del rows[j], spares[j]
    return rows, spares, gained, lost


class Items:
    """The items' masses under tilts by powers of the base 1 - 2^-scale."""

    def __init__(self, masses: list[tuple[Fraction, Fraction]], scale: int, bits: int, work: Work):
        self.n, self.bits, self.size, self.work = len(masses), bits, bits + 2 * scale, work
        self.fuzz = Decimal(2) ** -(bits + 16)
        self.masses = [[Decimal(m.numerator) / m.denominator for m in pair] for pair in masses]
        self._log = (1 - Decimal(2) ** -scale).ln()
        self._bytes = scale // 8 + 6  # past so many, a power of the base is below 10^-(10^11)
        work.pay(300 * self._bytes, self.size)
        steps = (self.raised(256**i) for i in range(self._bytes))
        self._tables = [list(accumulate([step] * 255, mul, initial=ONE)) for step in steps]

    def raised(self, power: int) -> Decimal:
        """base^power. One that is too small for a decimal comes out too large, yet tiny."""
        self.work.pay(self.size, self.size)
        return max((self._log * power).exp(), Decimal((0, (1,), MIN_EMIN // 2)))

    def series(self, power: int) -> Decimal:
        """At least 1 / (1 - base^power), since e^x >= 1 + x."""
        return 1 - 1 / (self._log * power)

    def chernoff(
        self, rows: list[Row], tilt: list[int], power: int = 0
    ) -> tuple[Decimal, list[Decimal]]:
        """P(z) z^-b base^power, and each item's tilted chance of a 1."""
        total, chances, exponents = ONE, [], [0] * self.n
        for (weights, low, high), t in zip(rows, tilt, strict=True):
            if t:
                self.work.pay(self.n, max([abs(t), *map(abs, weights)]).bit_length())
                require((end := high if t > 0 else low) is not None, "a tilt leans on an open end")
                power -= t * (end or 0)
                exponents = [e + t * a for e, a in zip(exponents, weights, strict=True)]
        self.work.pay(self.n * (self._bytes // 8 + 1), self.size)
        for (zero, one), e in zip(self.masses, exponents, strict=True):
            digits = min(abs(e), 256**self._bytes - 1).to_bytes(self._bytes, "little")
            discount = prod(map(getitem, self._tables, digits), start=ONE)
            if e >= 0:
                one *= discount
            else:
                zero, power = zero * discount, power + e
            total *= zero + one
            chances.append(one / (zero + one))
        return total * self.raised(power), chances


# ---- Parts 3 and 6: one row's coefficients ----


def times(a: Pair, b: Pair) -> Pair:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


@cache
def pi(digits: int) -> Decimal:
    """By Bailey, Borwein and Plouffe's series."""
    total = ZERO
    for k in range(digits):
        part = 4 * ONE / (8 * k + 1) - 2 * ONE / (8 * k + 4) - ONE / (8 * k + 5) - ONE / (8 * k + 6)
        total += part / Decimal(16) ** k
    return total


def turn(k: int, order: int) -> Pair:
    """e^(2 pi i k / order), by its series."""
    digits, x, y, term, j = getcontext().prec, ONE, ZERO, (ONE, ZERO), 1
    angle = 2 * pi(digits) * ((k + order // 2) % order - order // 2) / order
    while j < 3 or ((size := abs(term[0] + term[1])) and size.adjusted() > -digits):
        term = -term[1] * angle / j, term[0] * angle / j
        x, y, j = x + term[0], y + term[1], j + 1
    return x, y


class Circle:
    """A row with its nodes, its die, and a staircase that lies above the moduli |c(k)|."""

    def __init__(self, row: Row, spare: int, tilt: int, choices: list[int], items: Items) -> None:
        nodes, faces, self.near, self.far, weaker, stronger = choices
        require(tilt > 0 and weaker < tilt < stronger, "a tilt is out of order")
        require(nodes >= 3 and nodes % 2 == 1 and faces >= 1, "an even circle, or no die")
        require(1 <= self.near <= self.far <= nodes, "the cross is out of shape")
        require(nodes.bit_length() <= items.size - items.bits, "too many nodes for the precision")
        self.row, self.tilt, self.nodes, self.faces, self.items = row, tilt, nodes, faces, items
        self.half, self.alias_tilts, self.z = nodes // 2, (weaker, stronger), items.raised(tilt)
        self.overhang = faces - 1 + spare
        self.length = None if row.low is None else (row.high or 0) - row.low + 1
        if self.length is None:
            require(2 * nodes * (1 - self.z) >= 1, "too few nodes for the tilt")
        else:
            require(faces <= self.length <= nodes - faces + 1, "the window does not fit")
        self.overlap = ONE if self.length else items.series(tilt * nodes)
        self.rungs = [0]
        while (k := self.rungs[-1]) <= self.half:
            self.rungs.append(min(k + k // 16 + 1, self.half + 1))
        items.work.pay(30 * len(self.rungs), items.size)
        self.heights = [*map(self._modulus, self.rungs[:-1]), ZERO]
        areas = [h * (b - a) for h, (a, b) in zip(self.heights, pairwise(self.rungs), strict=False)]
        self._beyond = [*accumulate(reversed(areas), initial=ZERO)][::-1]
        self._coefficients: dict[tuple[int, bool], Pair] = {}

    def _modulus(self, k: int) -> Decimal:
        gap = ((1 - self.z) ** 2 + 4 * self.z * sine(k, self.nodes) ** 2).sqrt()
        window = min(2 / gap, Decimal(self.length + self.faces - 1)) if self.length else 1 / gap
        return window * min(2 / (self.faces * gap), ONE) / self.nodes

    def coefficient(self, k: int, outer: bool) -> Pair:
        """c(k), for the outer or the inner window."""

        def one_minus(power: int) -> Pair:
            x, y = times(turn(k * power, self.nodes), (self.items.raised(self.tilt * power), ZERO))
            return 1 - x, -y

        if (k, outer) not in self._coefficients:
            spread, (x, y) = self.faces - 1, one_minus(1)
            value = turn(-k * ((self.row.high or 0) + self.overhang * outer), self.nodes)
            value = times(value, one_minus(self.faces))
            if self.length:
                value = times(value, one_minus(self.length + (spread if outer else -spread)))
            divisor = (x * x + y * y) ** 2 * self.faces * self.nodes
            self._coefficients[k, outer] = times(value, times((x / divisor, -y / divisor), (x, -y)))
        return self._coefficients[k, outer]

    def stair(self, k: int) -> Pair:
        """The staircase at k >= 0, and its sum from there to M/2."""
        if k > self.half:
            return ZERO, ZERO
        i = bisect_right(self.rungs, k) - 1
        return self.heights[i], self.heights[i] * (self.rungs[i + 1] - k) + self._beyond[i + 1]

    def weight(self, first: int, last: int) -> Decimal:
        """The staircase's sum over first <= k <= last."""
        sides = [(max(first, 0), last), (max(-last, 1), -first)]
        return sum((self.stair(a)[1] - self.stair(b + 1)[1] for a, b in sides if a <= b), ZERO)

    def tents(self, start: int, width: int) -> Decimal:
        """The total height of tents of this width that lie above |c| wherever |k| >= start."""
        height, area = self.stair(start)
        total = 4 * height + 2 * area / width
        if start == width:
            chords = (Decimal(self.nodes) / width + 2) ** 2 / (6 * self.z * self.nodes * self.faces)
            total = min(total, chords * (2 if self.length else 1))
        return total

    def all_tents(self) -> Decimal:
        """The same for every k, with the width `near`; or a constant, if that is past M/2."""
        width, edge = self.near, self.near // 2
        if width > self.half:
            return self.heights[0]
        stairs = zip(self.heights, pairwise(self.rungs), strict=False)
        peak = max(h * width / (width - min(b - 1, edge)) for h, (a, b) in stairs if a <= edge)
        return peak + self.tents(edge + 1, width)


# ---- Parts 4, 5 and 6: the nodes that are skipped ----


def sine(top: int, bottom: int) -> Decimal:
    """At most sin(pi top / bottom), up to an angle of pi / 2."""
    x = Decimal("3.14159") * top / bottom
    return x - x**3 / 6 + x**5 / 120 - x**7 / 5040


@cache
def squared_sine(cell: int) -> int:
    return int(sine(cell, CELLS) ** 2 * 2**40)


class Damping:
    """Bounds on psi over a box. A term's strength and a squared sine have 40 bits each."""

    def __init__(
        self,
        vectors: list[list[int]],
        chances: list[Decimal],
        period: int,
        circles: list[Circle],
        items: Items,
    ) -> None:
        self.period, self.work, self.rows = period, items.work, len(circles)
        self.one = 1 << items.bits + 8 + sum(circle.far.bit_length() for circle in circles)
        self.size = max(self.one, period).bit_length()
        strengths = [max(int(p * (1 - p) * 2**41) - 1, 0) for p in chances]
        self.levels = [self._level(list(zip(vectors, strengths, strict=True)))]
        self._classes: dict[int, tuple[int, list[int]]] = {}
        self._forms: dict[int, list[int]] = {}
        for vector, strength in self.levels[0]:
            size = sum(map(abs, vector))
            _, sums = self._classes.get(size.bit_length(), (0, [0] * self.rows**2))
            products = (strength * a * b for a in vector for b in vector)
            self._classes[size.bit_length()] = (
                size,
                [sum(pair) for pair in zip(sums, products, strict=True)],
            )

    def _level(self, terms: list[Term]) -> list[Term]:
        self.work.pay(len(terms) * (2 + self.rows**2), self.size)
        folded = [(max(vector, [-a for a in vector]), strength) for vector, strength in terms]
        return sorted(folded, key=lambda term: sum(map(abs, term[0])))

    def add_level(self, pairs: list[int]) -> None:
        last, terms = self.levels[-1], []
        fresh = {i for i in pairs if 0 <= i < len(last)}
        require(len(fresh) == len(pairs) > 0 == len(pairs) % 2, "the pairs are not disjoint")
        for i, j in zip(pairs[::2], pairs[1::2], strict=True):
            (d, s), (e, t) = last[i], last[j]
            terms.append((list(map(sub, d, e)), s * t // (s + t or 1)))
        self.levels.append(self._level(terms))

    def by_terms(self, box: Box, level: int, start: int, stop: int) -> Decimal:
        require(0 <= level < len(self.levels) and 0 <= start <= stop, "no such terms")
        terms, period, psi = self.levels[level][start:stop], self.period, self.one
        self.work.pay(len(terms) * self.rows, self.size)
        for vector, strength in terms:
            least = most = 0
            for (first, last), d in zip(box, vector, strict=False):
                if d < 0:
                    first, last = last, first
                least, most = least + first * d, most + last * d
            below = least - least % period
            distance = min(least - below, below + period - most)
            if distance > 0:
                psi -= psi * strength * squared_sine(distance * CELLS // period) >> 80
        return Decimal(psi) / self.one

    def by_form(self, box: Box) -> Decimal:
        reach = max(max(-first, last) for first, last in box)
        self.work.pay(
            self.rows**2 * (5 if reach in self._forms else 5 + len(self._classes)), self.size
        )
        if reach not in self._forms:
            form = [0] * self.rows**2
            for size, sums in self._classes.values():
                if 0 < 2 * reach * size <= self.period:
                    slope = int(
                        (sine(reach * size, self.period) * self.period / (reach * size)) ** 2
                        * 2**40
                    )
                    form = [a + slope * b for a, b in zip(form, sums, strict=True)]
            self._forms[reach] = form
        form, middle = self._forms[reach], [first + last for first, last in box]
        gradient = [sum(map(mul, form[j :: self.rows], middle)) for j in range(self.rows)]
        least = sum(
            min(first * g, last * g) for (first, last), g in zip(box, gradient, strict=True)
        )
        if least <= 0:
            return ONE
        exponent = Decimal(least * least) / (sum(map(mul, middle, gradient)) * self.period**2 << 80)
        return Context(9).exp(-min(exponent, Decimal(self.size))) * Decimal("1.000001")


def leaves(moves: list[object], circles: list[Circle]) -> Iterator[tuple[Box, str, list[int]]]:
    """Disjoint boxes that hold k or -k for each node k of the cross but 0."""
    whole = [(-circle.half, circle.half) for circle in circles]
    boxes = [[(0, 0)] * j + [(1, c.half), *whole[j + 1 :]] for j, c in enumerate(circles)][::-1]
    for entry in moves:
        kind, given = move(entry, "moves", cut=[2], outside=[0], skip=[0, 3], evaluate=[0, 3])
        require(bool(boxes), "there are more moves than boxes")
        box = boxes.pop()
        if kind == "cut":
            j, at = given
            require(0 <= j < len(box) and box[j][0] < at <= box[j][1], "a cut misses its box")
            for side in ((at, box[j][1]), (box[j][0], at - 1)):
                boxes.append([*box[:j], side, *box[j + 1 :]])
        elif kind == "outside":
            least = [(max(a, -b), circle) for (a, b), circle in zip(box, circles, strict=True)]
            far, near = sum(k >= c.far for k, c in least), sum(k >= c.near for k, c in least)
            require(far >= 1 or near >= 2, "a box is not outside the cross")
        else:
            yield box, kind, given
    require(not boxes, "some boxes are left over")


def skip(
    found: dict[str, Any], circles: list[Circle], damping: Damping
) -> tuple[list[list[int]], Decimal]:
    """The nodes to evaluate, and a bound on all others but 0 and conjugates."""
    for pairs in as_list(found["pairs"], "pairs"):
        damping.add_level(numbers(pairs, "pairs"))
    moves, points, error, mass = as_list(found["moves"], "moves"), [], ZERO, ONE
    damping.work.pay(len(moves) * 5 * (len(circles) + 1), damping.size)
    for box, kind, terms in leaves(moves, circles):
        psi = damping.by_terms(box, *terms) if terms else damping.by_form(box)
        volume = prod(last - first + 1 for first, last in box)
        mass += 2 * psi * volume
        if kind == "evaluate":
            require(volume == 1, "only single nodes are evaluated")
            points.append([k for k, _ in box])
        else:
            error += 2 * psi * prod(c.weight(*span) for c, span in zip(circles, box, strict=True))
    over, rows = [circle.all_tents() for circle in circles], range(len(circles))
    regions = [{j: circles[j].far} for j in rows]
    regions += [{j: circles[j].near for j in both} for both in combinations(rows, 2)]
    for past in regions:
        error += mass * prod(
            circles[j].tents(past[j], past[j]) if j in past else over[j] for j in rows
        )
    return points, error


# ---- The nodes that are evaluated ----


def evaluate(
    points: list[list[int]],
    circles: list[Circle],
    vectors: list[list[int]],
    chances: list[Decimal],
    period: int,
    items: Items,
) -> tuple[Decimal, Decimal, Decimal]:
    """The inner and the outer sum over 0, the points and their conjugates, and their rounding.

    A turn is a product of `width` entries of tables, and so is off by under 8 width units. Each
    item's p e^(i theta) is turned from point to point. By the product rule of part 8, a value is
    then off by under 64 width n (points + 1) units, if that is at most 1.
    """
    origin, width = [0] * len(circles), period.bit_length() // 8 + 1
    bits = items.bits + width.bit_length() + 3
    path = [tuple(map(sub, k, last)) for last, k in pairwise([origin, *points])]
    items.work.pay((items.n + 300) * (len(path) + width * (len(set(path)) + 1)), bits)
    one, tables = 1 << bits, []
    for i in range(width):
        entries = accumulate([turn(256**i, period)] * 255, times, initial=(ONE, ZERO))
        tables.append([(round(x * one), round(y * one)) for x, y in entries])

    def turned_by(phase: int) -> tuple[int, int]:
        x, y = one, 0
        for u, v in map(getitem, tables, (phase % period).to_bytes(width, "little")):
            x, y = x * u - y * v >> bits, x * v + y * u >> bits
        return x, y

    steps = list(set(path))
    order, values = (
        [*map({step: i for i, step in enumerate(steps)}.__getitem__, path)],
        [(one, 0)] * len(path),
    )
    for vector, chance in zip(vectors, chances, strict=True):
        turns = [turned_by(sum(map(mul, step, vector))) for step in steps]
        p, q = round(chance * one), 0
        rest = one - p
        for i, step in enumerate(order):
            (u, v), (x, y) = turns[step], values[i]
            p, q = p * u - q * v >> bits, p * v + q * u >> bits
            u = rest + p
            values[i] = x * u - y * q >> bits, x * q + y * u >> bits
    sums = [ZERO, ZERO]
    for point, (x, y) in zip([origin, *points], [(one // 2, 0), *values], strict=True):
        for outer in (False, True):
            term = (Decimal(2 * x) / one, Decimal(2 * y) / one)
            for circle, k in zip(circles, point, strict=True):
                term = times(term, circle.coefficient(k, outer))
            sums[outer] += term[0]
    slip = Decimal(64 * width * items.n * (len(points) + 1)) / one
    require(slip <= 1, "the precision is too low")
    return sums[0], sums[1], 2 * len(points) * slip * prod(circle.heights[0] for circle in circles)


# ---- Reading ----


def require(premise: bool, failure: str) -> None:
    if not premise:
        raise Refuted(failure)


def move(entry: object, place: str, **kinds: Sequence[int]) -> tuple[str, list[int]]:
    """A word and some numbers; `kinds` says how many may follow each word."""
    kind, _, rest = entry.partition(" ") if isinstance(entry, str) else ("", "", "")
    if kind not in kinds or len(given := numbers(rest, place)) not in kinds[kind]:
        raise Malformed(f"{place}: expected one of {', '.join(kinds)}, with its numbers")
    return kind, given


def numbers(value: object, place: str, count: int | None = None) -> list[int]:
    words = value.split() if isinstance(value, str) else ["?"]
    if count not in (None, len(words)) or not all(
        re.fullmatch("-?[0-9]{1,4000}", w) for w in words
    ):
        raise Malformed(f"{place}: expected {'some' if count is None else count} whole numbers")
    return list(map(int, words))


def rational(value: object, place: str, work: Work) -> Fraction:
    if not (isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?", value)):
        raise Malformed(f"{place}: expected a number such as -12, 0.125 or 3/7")
    work.pay(2, 3 * len(value))
    top, _, bottom = value.partition("/")
    return Fraction(Decimal(top)) / int(Decimal(bottom)) if bottom else Fraction(Decimal(top))


def as_list(value: object, place: str, length: int | None = None) -> list[object]:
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
            raise Malformed("usage: python circle_rows.py CERTIFICATE")
        problem, *bounds = check(Path(arguments[0]).read_bytes())
    except Refuted as error:
        print(f"refuted: {error}")
        return 1
    except (Malformed, TooLarge, OSError) as error:
        print(f"{' '.join(arguments)}: {error}", file=sys.stderr)
        return 3 if isinstance(error, TooLarge) else 2
    lower, upper = (f"{Decimal(b.numerator)}/{Decimal(b.denominator)}" for b in bounds)
    quantity = "probability" if "source" in problem else "count"
    print(f"problem: {json.dumps(problem)}")
    print(f"holds: {lower.removesuffix('/1')} <= {quantity} <= {upper.removesuffix('/1')}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

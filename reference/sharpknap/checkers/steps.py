"""Checks a sharpknap certificate, with nothing but the standard library.

Usage: python steps.py CERTIFICATE    (exit 0: holds, 1: refuted, 2: malformed)

Let N_i(v) count the ways to set the items after the first i so that v plus their weight fits. Then
N_n(v) = 1 up to the capacity, N_i(v) is the sum of N_(i+1)(v + a x) over the values x of the next
item, and the count is N_0(0). Step functions that obey this recursion with >= in place of = lie
above N, by induction, and those that obey it with <= lie below.
"""

import json
import re
import sys
from bisect import bisect_right
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm
from pathlib import Path
from typing import Any

Steps = tuple[list[int], list[int]]


class Malformed(Exception):
    """The text is not a certificate."""


class Refuted(Exception):
    """An inequality fails. The arguments are a message, the side, the layer and the state."""


def check(text: str | bytes) -> tuple[dict[str, Any], int, int]:
    """The problem and the bounds on its count, if the certificate proves them."""
    try:
        found = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not JSON: {error}") from None
    header = [found.get(key) for key in ("format", "version")] if isinstance(found, dict) else []
    if header != ["sharpknap-certificate", "1"]:
        raise Malformed("not a sharpknap-certificate of version 1")
    fields(found, "the certificate", "format version problem lower upper lower_layers upper_layers")
    items, capacity = normalise(found["problem"])
    lower, upper = natural(found["lower"], "lower"), natural(found["upper"], "upper")
    check_side("upper", 1, upper, found["upper_layers"], items, capacity)
    check_side("lower", -1, lower, found["lower_layers"], items, capacity)
    return found["problem"], lower, upper


def check_side(
    side: str, sign: int, claim: int, layers: object, items: list[tuple[int, int]], capacity: int
) -> None:
    """The sum over the next item falls as v grows, so one end of a step decides for all of it."""
    n, listed = len(items), as_list(layers, f"{side}_layers", len(items) + 1)
    reach = list(accumulate((a * u for a, u in items), initial=0))
    after: Steps = ([], [])

    def require(value: int, needed: int, layer: int, v: int, meaning: str) -> None:
        if sign * (value - needed) < 0:
            found = f"{Decimal(value)} is {'below' if sign > 0 else 'above'} {Decimal(needed)}"
            message = f"{side} layer {layer}, state {Decimal(v)}: {found}, {meaning}"
            raise Refuted(message, side, layer, v)

    for i in range(n, -1, -1):
        states, values = steps(listed[i], side, i, capacity)
        for (first, following), value in zip(pairwise(states), values, strict=False):
            if first <= reach[i]:
                v = first if sign > 0 else min(following - 1, reach[i])
                needed = next_sum(after, v, *items[i]) if i < n else 1
                require(value, needed, i, v, "the sum over the next item's values")
        after = states, values
    require(claim, after[1][0], 0, 0, "so the claimed bound does not follow")


def next_sum(after: Steps, v: int, a: int, u: int) -> int:
    """The sum of a step function at v, v + a, ..., v + a u, taken a step at a time."""
    (states, values), total, x = after, 0, 0
    while x <= u:
        above = bisect_right(states, v + a * x)
        last = min((states[above] - 1 - v) // a, u) if a and above < len(states) else u
        total += (last - x + 1) * values[above - 1]
        x = last + 1
    return total


def steps(layer: object, side: str, i: int, capacity: int) -> Steps:
    """A step function that never rises, with the value 0 beyond the capacity."""
    place = f"{side}_layers[{i}]"
    given = fields(layer, place, "states values")
    states = [natural(v, f"{place}.states") for v in as_list(given["states"], f"{place}.states")]
    values = [natural(v, f"{place}.values") for v in as_list(given["values"], place, len(states))]
    if states[:1] != [0] or any(v >= w for v, w in pairwise(states)):
        raise Malformed(f"{place}.states: must start at 0 and increase")
    for v, (before, value) in zip(states[1:], pairwise(values), strict=True):
        if value > before:
            raise Refuted(f"{side} layer {i}, state {Decimal(v)}: the value rises", side, i, v)
    fitting = bisect_right(states, capacity)
    return [*states[:fitting], capacity + 1], [*values[:fitting], 0]


def normalise(problem: object) -> tuple[list[tuple[int, int]], int]:
    """Pairs (weight, bound) and a capacity: whole numbers, `<=`, and no negative weight."""
    given = fields(problem, "problem", "kind weights capacity", "bounds relation name")
    if given["kind"] != "knapsack" or given.get("relation", "<=") not in ("<=", ">="):
        raise Malformed('problem: must be a "knapsack" with the relation "<=" or ">="')
    row = [rational(a, "problem.weights") for a in as_list(given["weights"], "problem.weights")]
    listed = as_list(given.get("bounds", ["1"] * len(row)), "problem.bounds", len(row))
    bounds = [natural(u, "problem.bounds") for u in listed]
    row.append(rational(given["capacity"], "problem.capacity"))
    scale = lcm(*(a.denominator for a in row)) * (-1 if given.get("relation") == ">=" else 1)
    *weights, capacity = (int(a * scale) for a in row)
    items = list(zip(weights, bounds, strict=True))
    return [(abs(a), u) for a, u in items], capacity - sum(min(a, 0) * u for a, u in items)


def natural(value: object, place: str) -> int:
    if not (isinstance(value, str) and value.isascii() and value.isdigit()):
        raise Malformed(f"{place}: expected a whole number that is not negative")
    return int(value) if len(value) < 600 else int(Decimal(value))  # past int's limit on digits


def rational(value: object, place: str) -> Fraction:
    if not (isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?", value)):
        raise Malformed(f"{place}: expected a number such as -12, 0.125 or 3/7")
    top, _, bottom = value.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))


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
            raise Malformed("usage: python steps.py CERTIFICATE")
        _, lower, upper = check(Path(arguments[0]).read_bytes())
    except Refuted as error:
        print(f"refuted: {error.args[0]}")
        return 1
    except (Malformed, OSError) as error:
        print(f"{' '.join(arguments)}: {error}", file=sys.stderr)
        return 2
    print(f"holds: {Decimal(lower)} <= count <= {Decimal(upper)}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

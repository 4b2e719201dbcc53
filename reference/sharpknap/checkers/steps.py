"""Checks a sharpknap certificate of step functions, with nothing but the standard library.

Usage: python steps.py CERTIFICATE    (exit 0: holds, 1: refuted, 2: malformed)

Let N_i(v) count the ways to set the items after the first i so that v plus their weight fits. Then
N_n(v) = 1 up to the capacity, N_i(v) is the sum of N_(i+1)(v + a x) over the values x of the next
item, and the count is N_0(0). Step functions that obey this recursion with >= in place of = lie
above N, by induction, and those that obey it with <= lie below.

The first half of this file is generated from Coq, where it is proved that lower <= count <= upper
whenever `judge` returns "Holds". The second half reads the JSON and words the verdict. Of that, a
verdict that holds relies only on the reading of the problem and of the two claimed bounds: the
theorem is about any layers at all.
"""

from __future__ import annotations

import gc
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import lcm
from operator import ge, lt
from pathlib import Path
from typing import Any, Generic, Literal, TypeAlias, TypeVar

# BEGIN GENERATED from proofs_as_tests/coq/StepsChecker.v. Read that; do not edit.

T = TypeVar("T")


@dataclass(slots=True)
class Some(Generic[T]):
    value: T


@dataclass(slots=True)
class Qmake:
    numerator: int
    denominator: int


Relation: TypeAlias = Literal["AtMost", "Below", "AtLeast", "Above"]


@dataclass(slots=True)
class StatedItem:
    stated_weight: Qmake
    stated_bound: Some[int] | None


@dataclass(slots=True)
class Problem:
    stated_items: list[StatedItem]
    sense: Relation
    limit: Qmake


@dataclass(slots=True)
class Item:
    weight: int
    bound: int


@dataclass(slots=True)
class Knapsack:
    items: list[Item]
    capacity: int


def common_denominator(p: Problem) -> int:
    return reduce(
        lambda d, it: lcm(it.stated_weight.denominator, d),
        reversed(p.stated_items),
        p.limit.denominator,
    )


def direction(r: Relation) -> int:
    if r == "AtMost":
        return 1
    if r == "Below":
        return 1
    return -1


def margin(r: Relation) -> int:
    if r == "AtMost":
        return 0
    if r == "AtLeast":
        return 0
    return 1


def scaled(scale: int, q0: Qmake) -> int:
    return q0.numerator * (scale // q0.denominator)


def refund(scale: int, it: StatedItem) -> int:
    if it.stated_bound is not None:
        return max(0, -scaled(scale, it.stated_weight)) * it.stated_bound.value
    return 0


def restate_item(scale: int, b: int, it: StatedItem) -> Item:
    a = scaled(scale, it.stated_weight)
    if it.stated_bound is not None:
        return Item(abs(a), it.stated_bound.value)
    return Item(a, max(0, b) // a if a > 0 else 0)


def finite(scale: int, b: int, it: StatedItem) -> bool:
    a = scaled(scale, it.stated_weight)
    if it.stated_bound is not None:
        return it.stated_bound.value >= 0
    return a > 0 or (a == 0 and b < 0)


def restate(p: Problem) -> Some[Knapsack] | None:
    scale = direction(p.sense) * common_denominator(p)
    refunds = reduce(lambda rest, it: refund(scale, it) + rest, reversed(p.stated_items), 0)
    b = scaled(scale, p.limit) - margin(p.sense) + refunds
    if all(finite(scale, b, it) for it in p.stated_items):
        return Some(Knapsack([restate_item(scale, b, it) for it in p.stated_items], b))
    return None


@dataclass(slots=True)
class Flat:
    value: int


@dataclass(slots=True)
class Cut:
    state: int
    below: Steps
    onwards: Steps


Steps: TypeAlias = Flat | Cut


def total(f: Steps, v: int, a: int, u: int, top: int) -> int:
    while True:
        if isinstance(f, Flat):
            return f.value * (u + 1)
        if f.state <= v:
            f = f.onwards
            continue
        if top < f.state:
            f = f.below
            continue
        k = (f.state - 1 - v) // a
        middle = v + a * k
        return total(f.below, v, a, k, middle) + total(f.onwards, middle + a, a, u - k - 1, top)


def next_sum(after: Steps, it: Item, v: int) -> int:
    return total(after, v, it.weight, it.bound, v + it.weight * it.bound)


Side: TypeAlias = Literal["Lower", "Upper"]


@dataclass(slots=True)
class Failure:
    failed_layer: int
    failed_state: int
    found: int
    needed: int


def first_failure(
    s: Side, i: int, after: Steps, it: Item, f: Steps, low: int, high: int
) -> Some[Failure] | None:
    while True:
        if high < low:
            return None
        if isinstance(f, Flat):
            if s == "Lower":
                most = next_sum(after, it, high)
                if f.value <= most:
                    return None
                return Some(Failure(i, high, f.value, most))
            least = next_sum(after, it, low)
            if least <= f.value:
                return None
            return Some(Failure(i, low, f.value, least))
        result10 = first_failure(
            s, i, after, it, f.below, low, high if high < f.state else f.state - 1
        )
        if result10 is not None:
            return Some(result10.value)
        low, f = (low if f.state < low else f.state, f.onwards)
        continue


@dataclass(slots=True)
class Checked:
    index: int
    reach: int
    after: Steps


@dataclass(slots=True)
class Stopped:
    failed: Failure


Progress: TypeAlias = Checked | Stopped


def check_layer(s: Side, b: int, it: Item, f: Steps, so_far: Progress) -> Progress:
    if isinstance(so_far, Checked):
        reachable = so_far.reach - it.weight * it.bound
        result9 = first_failure(s, so_far.index - 1, so_far.after, it, f, 0, min(reachable, b))
        if result9 is not None:
            return Stopped(result9.value)
        return Checked(so_far.index - 1, reachable, Cut(b + 1, f, Flat(0)))
    return Stopped(so_far.failed)


def past_the_end(k: Knapsack) -> Progress:
    heaviest = reduce(lambda rest, it: it.weight * it.bound + rest, reversed(k.items), 0)
    return Checked(len(k.items) + 1, heaviest, Cut(k.capacity + 1, Flat(1), Flat(0)))


def check_layers(s: Side, k: Knapsack, layers: list[Steps]) -> Progress:
    return reduce(
        lambda so_far, pair: check_layer(s, k.capacity, pair[0], pair[1], so_far),
        reversed(list(zip([*k.items, *[Item(0, 0)]], layers, strict=False))),
        past_the_end(k),
    )


@dataclass(slots=True)
class Fails:
    failed_side: Side
    failed: Failure


@dataclass(slots=True)
class Unsupported:
    claim_side: Side
    claim: int
    proved: int


Verdict: TypeAlias = Literal["Holds", "IllFormed"] | Fails | Unsupported


def check_side(s: Side, k: Knapsack, claim: int, layers: list[Steps]) -> Verdict:
    if len(layers) == len(k.items) + 1:
        result4 = check_layers(s, k, layers)
        if isinstance(result4, Checked):
            proved = total(result4.after, 0, 0, 0, 0)
            if claim <= proved if s == "Lower" else proved <= claim:
                return "Holds"
            return Unsupported(s, claim, proved)
        return Fails(s, result4.failed)
    return "IllFormed"


@dataclass(slots=True)
class Certificate:
    stated: Problem
    lower: int
    upper: int
    lower_layers: list[Steps]
    upper_layers: list[Steps]


def judge(c: Certificate) -> Verdict:
    result1 = restate(c.stated)
    if result1 is not None:
        result3 = check_side("Upper", result1.value, c.upper, c.upper_layers)
        if result3 == "Holds":
            return check_side("Lower", result1.value, c.lower, c.lower_layers)
        return result3
    return "IllFormed"


# END GENERATED

RELATIONS: dict[str, Relation] = {"<=": "AtMost", "<": "Below", ">=": "AtLeast", ">": "Above"}


class Malformed(Exception):
    """The text is not a certificate."""


class Refuted(Exception):
    """An inequality fails. The arguments are a message, the side, the layer and the state."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """The trees hold no cycles, and searching them for some would take a fifth of the time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@collector_paused()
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
    problem = read_problem(found["problem"])
    lower, upper = natural(found["lower"], "lower"), natural(found["upper"], "upper")
    above = read_layers(found.pop("upper_layers"), "upper", len(problem.stated_items))
    below = read_layers(found.pop("lower_layers"), "lower", len(problem.stated_items))
    verdict = judge(Certificate(problem, lower, upper, below, above))
    if verdict != "Holds":
        raise objection(verdict)
    return found["problem"], lower, upper


def objection(verdict: Verdict) -> Malformed | Refuted:
    match verdict:
        case Fails(side, Failure(layer, state, value, needed)):
            meaning = "the sum over the next item's values"
        case Unsupported(side, value, needed):
            layer, state, meaning = 0, 0, "so the claimed bound does not follow"
        case _:  # the readers have ruled out every other way to be ill-formed
            return Malformed("problem.bounds: an unbounded item can grow without end")
    found = f"{Decimal(value)} is {'below' if value < needed else 'above'} {Decimal(needed)}"
    message = f"{side.lower()} layer {layer}, state {Decimal(state)}: {found}, {meaning}"
    return Refuted(message, side.lower(), layer, state)


def read_problem(problem: object) -> Problem:
    given = fields(problem, "problem", "kind weights capacity", "bounds relation name")
    relation = RELATIONS.get(str(given.get("relation", "<=")))
    if given["kind"] != "knapsack" or relation is None:
        raise Malformed('problem: must be a "knapsack" with the relation "<=", "<", ">=" or ">"')
    row = [rational(a, "problem.weights") for a in as_list(given["weights"], "problem.weights")]
    listed = given.get("bounds", "1")
    if isinstance(listed, str):
        listed = [listed] * len(row)
    bounds = [
        None if u == "unbounded" else Some(natural(u, "problem.bounds"))
        for u in as_list(listed, "problem.bounds", len(row))
    ]
    capacity = rational(given["capacity"], "problem.capacity")
    return Problem(list(map(StatedItem, row, bounds)), relation, capacity)


def read_layers(layers: object, side: str, n: int) -> list[Steps]:
    listed = as_list(layers, f"{side}_layers", n + 1)
    return [read_layer(layer, side, i) for i, layer in enumerate(listed)]


def read_layer(layer: object, side: str, i: int) -> Steps:
    """A step function that never rises, as a balanced tree."""
    place = f"{side}_layers[{i}]"
    given = fields(layer, place, "states values")
    states = naturals(as_list(given["states"], f"{place}.states"), f"{place}.states")
    values = naturals(as_list(given["values"], place, len(states)), f"{place}.values")
    if states[:1] != [0] or any(map(ge, states, states[1:])):
        raise Malformed(f"{place}.states: must start at 0 and increase")
    if any(rises := list(map(lt, values, values[1:]))):
        v = states[rises.index(True) + 1]
        raise Refuted(f"{side} layer {i}, state {Decimal(v)}: the value rises", side, i, v)
    trees: list[Steps] = list(map(Flat, values))
    while len(trees) > 1:
        odd_one = trees[-1:] * (len(trees) % 2)
        trees = [*map(Cut, states[1::2], trees[::2], trees[1::2]), *odd_one]
        states = states[::2]
    return trees[0]


def natural(value: object, place: str) -> int:
    if not (isinstance(value, str) and value.isascii() and value.isdigit()):
        raise Malformed(f"{place}: expected a whole number that is not negative")
    return int(value) if len(value) < 600 else int(Decimal(value))  # past int's limit on digits


def naturals(values: list[Any], place: str) -> list[int]:
    with suppress(TypeError, ValueError):  # all at once if they are short and sound
        if (digits := "".join(values)).isascii() and digits.encode().isdigit():
            return list(map(int, values))
    return [natural(value, place) for value in values]


def rational(value: object, place: str) -> Qmake:
    if not (isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?", value)):
        raise Malformed(f"{place}: expected a number such as -12, 0.125 or 3/7")
    top, _, bottom = value.partition("/")
    number = Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))
    return Qmake(number.numerator, number.denominator)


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

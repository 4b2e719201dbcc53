"""The families of problems, each named for the fault that it exposes, and seeded cases of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sharpknap.judge.audit import knapsack_families, relations, table_families
from sharpknap.judge.audit.draws import KINDS, Draw, Kind, Sizes
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted, text
from sharpknap.model.numbers import Number, natural
from sharpknap.model.problems import Problem

FAULTS = {
    "plain": "a mistake in the recurrence, on small random problems",
    "ties": "< for <=, or a limit that is off by one, where a sum meets it exactly",
    "zero-weights": "dropping, or dividing by, a weight of 0",
    "repeated-weights": "merging equal weights or equal sums without their multiplicity",
    "oversize-weights": "clamping, or indexing by, a weight above the capacity",
    "no-items": "a wrong base case: the empty problem has one solution",
    "extreme-capacity": "a wrong shortcut for a capacity of 0, or near the total weight",
    "lost-rejecting-state": "rounding an overfull prefix back to a live state (erratum F1)",
    "near-2^31": "overflow of a signed 32-bit integer",
    "near-2^32": "overflow of an unsigned 32-bit integer",
    "near-2^53": "numbers or sums rounded to a double",
    "near-2^63": "overflow of a signed 64-bit integer",
    "near-2^64": "overflow of an unsigned 64-bit integer",
    "big-counts": "a count above 2^53 kept in a double or a machine word",
    "huge-counts": "a count above 2^128 kept in two machine words",
    "deep-tails": "an additive error, where few of very many points are solutions",
    "rounding-drift": "a rounding error that is small at each item and piles up",
    "zero-margins": "dividing by, or stopping at, a margin of 0",
    "repeated-margins": "merging equal margins without their multiplicity",
    "one-row": "a wrong base case: a single row or column leaves one table",
    "unequal-totals": "filling the last row unchecked: unequal totals leave no table",
    "large": "an error that shows only beyond the reach of exact counters",
    "large-tails": "the same, with a capacity below a tenth of the total weight",
    "permute": "a count that depends on the order of the input",
    "scale": "a count that depends on the unit of weight",
    "complement": "counts for opposite capacities that do not add up to all points",
    "split": "a count that is not the sum of those without and with an item",
    "transpose": "a count that changes when rows and columns swap",
}

MAX_LARGE = 100_000

_ATTEMPTS = 40
_SEED_LIMIT = (1 << 31) - 1


@dataclass(frozen=True)
class Case:
    """A problem to put to a counter, and the `seed` to give it if it takes one.

    If `related`, the family is a relation, and the counter is also asked the problems that it adds.
    """

    family: str
    problem: Problem
    seed: int
    related: bool = False

    def identity(self) -> relations.Identity | None:
        """What a relation's family says of the problem."""
        return relations.RELATIONS[self.family](self.problem) if self.related else None

    def problems(self) -> tuple[Problem, ...]:
        """Every problem that the counter is asked."""
        identity = self.identity()
        return (self.problem,) if identity is None else identity.problems


def sizes_for(max_items: Number | None, max_bits: Number | None, large: Number | None) -> Sizes:
    """Read a caller's arguments."""
    given = {"max_items": max_items, "max_bits": max_bits, "large": large}
    sizes = Sizes(*(None if value is None else natural(value, key) for key, value in given.items()))
    if sizes.large is not None:
        most = MAX_LARGE if sizes.max_items is None else min(sizes.max_items, MAX_LARGE)
        if not 1 <= sizes.large <= most:
            raise InputError(f"expected from 1 to {most:,} items", place="large")
    return sizes


def require_kind(kind: Kind) -> Kind:
    """Refuse an unknown kind."""
    if kind not in KINDS:
        raise InputError(f"expected {', '.join(KINDS)}, found {quoted(kind)}", place="kind")
    return kind


def families_of(kind: Kind, *, large: bool = False) -> tuple[str, ...]:
    """Every family of a kind, for small problems or for large ones; the relations come last."""
    names = table_families.NAMES if require_kind(kind) == "table" else knapsack_families.NAMES
    return (*(name for name in names if name.startswith("large") == large), *relations.NAMES[kind])


def chosen_families(
    kind: Kind, named: Iterable[str] | None, *, large: bool, related: bool
) -> tuple[str, ...]:
    """The `named` families, or else the default ones. Relations need `related` to be true."""
    offered = [f for f in families_of(kind, large=large) if related or f not in relations.RELATIONS]
    if named is None:
        on_request = table_families.ON_REQUEST if kind == "table" and not large else ()
        return tuple(family for family in offered if family not in on_request)
    wanted = tuple(dict.fromkeys([named] if isinstance(named, str) else named))
    for family in wanted or ("",):
        if family not in offered:
            cause = f"expected one of {', '.join(offered)}, found {quoted(family)}"
            raise InputError(cause, place="family")
    return wanted


def cases_of(
    kind: Kind, family: str, seed: int, sizes: Sizes, seen: set[Problem]
) -> Iterator[Case]:
    """Cases within the sizes, for as long as the family has problems that are not yet `seen`."""
    draw = Draw(f"{text(seed)} {kind} {family}", sizes)
    related = family in relations.RELATIONS
    base = family if not related else "plain" if sizes.large is None else "large"
    failed = 0
    while failed < _ATTEMPTS:
        if kind == "table":
            problem: Problem = table_families.draw_table(base, draw)
        else:
            problem = knapsack_families.draw_knapsack(kind, base, draw)
        case = Case(family, problem, draw.between(1, _SEED_LIMIT), related)
        applies = not related or case.identity() is not None
        if applies and problem not in seen and all(map(sizes.admit, case.problems())):
            seen.add(problem)
            failed = 0
            yield case
        else:
            failed += 1


def reseeded(case: Case, purpose: str) -> Iterator[Case]:
    """The same problem again and again, each time with a fresh seed for the counter."""
    draw = Draw(f"{case.seed} {purpose}", Sizes())
    while True:
        yield Case(case.family, case.problem, draw.between(1, _SEED_LIMIT))


def in_turn(streams: Iterable[Iterator[Case]]) -> Iterator[Case]:
    """One case of each family, then the next of each, until all have run out."""
    running = list(streams)
    while running:
        for stream in list(running):
            if (case := next(stream, None)) is None:
                running.remove(stream)
            else:
                yield case

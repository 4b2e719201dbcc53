"""Tests of independent draws against a law. Each is a bet, as `evidence` explains."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sharpknap.judge.audit.evidence import bits, evidence, share_of
from sharpknap.judge.audit.samplers.laws import Chances, Law
from sharpknap.judge.audit.samplers.solutions import Point
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import decimal, text
from sharpknap.model.numbers import Exact, product

_PILOT = 32
"""The first draws choose the thresholds at which the others are tested."""
_LEAST_MEAN = mpq(1, 1 << 64)


class Bet(NamedTuple):
    """The bits that it `won`, and what it saw."""

    won: mpq
    words: Callable[[], str]


def best_bet(law: Law, draws: Sequence[Point]) -> Bet:
    """The draws must be solutions. The wealth is split equally among all bets."""
    bets = [_on_repeats(law, draws), *_on_items(law, draws)]
    if law.space.is_uniform:
        # Draws that take turns, or linger, can have all the right frequencies.
        same = [x == y for x, y in zip(draws[::2], draws[1::2], strict=False)]
        chance = law.chance(mpq(1), mpq(1))
        bets.append(_on_event("the next draw is the same", sum(same), len(same), chance))
    pilot = min(_PILOT, len(draws) // 4 + 1)
    tally = Counter(draws[pilot:])
    for name, happens, chance in law.quantile_events(draws[:pilot]):
        hits = sum(times for point, times in tally.items() if happens(point))
        bets.append(_on_event(name, hits, tally.total(), chance))
    best = max(bets, key=lambda bet: bet.won)
    return Bet(best.won + share_of(len(bets)), best.words)


def _on_repeats(law: Law, draws: Sequence[Point]) -> Bet:
    """Polya's urn: a solution of chance p, drawn j times in t, comes next with (A p + j) / (A + t).

    This takes the chance of each solution by itself, so among few it sees any other law. Among
    very many it sees draws that repeat.
    """
    tally, n = Counter(draws), len(draws)
    masses = {x: law.space.mass(x) for x, times in tally.items() if times > 1}
    chances = {x: law.chance(mass, mass)[1] for x, mass in masses.items()}

    def winnings(size: int) -> mpq:
        gains = (_rising(size * p, tally[x]) for x, p in chances.items())
        return sum(gains, _rising(mpq(size), n, inverted=True))

    def words() -> str:
        x = max(chances, key=lambda x: (tally[x] - n * chances[x]) ** 2 / chances[x])
        seen = f"{law.space.in_words(x)} is drawn {tally[x]:,} times in {n:,}"
        if law.space.is_uniform and len(tally) < law.total.upper == law.total.lower <= n // 20:
            seen = f"only {len(tally)} of {law.total.upper} solutions come; {seen}"
        return f"{seen}, and its chance is {_in_words(law.chance(masses[x], masses[x]))}"

    sizes = (n // 16 + 1, n)
    return Bet(max(map(winnings, sizes)) + share_of(len(sizes)), words)


@lru_cache(maxsize=256)
def _rising(start: mpq, count: int, *, inverted: bool = False) -> mpq:
    """At most the bits of the product of 1 + j / start over j < count, or of its inverse."""
    a, b = start.numerator, start.denominator
    numerator = product(a + j * b for j in range(count))
    if inverted:
        return bits(mpq(1, numerator)) + count * bits(mpq(a))
    return bits(mpq(numerator)) + count * bits(mpq(1, a))


def _on_items(law: Law, draws: Sequence[Point]) -> Iterator[Bet]:
    """Each value of each item, and then groups of items, in which small biases add up."""
    known, columns = law.marginals, list(zip(*draws, strict=True))
    for i, chances in known.items():
        seen = Counter(columns[i])
        for value in list(chances)[len(chances) == 2 :]:  # of two values, one tells all
            yield _on_event(
                f"item {i + 1} is {text(value)}", seen[value], len(draws), chances[value]
            )
    if half := len(known) // 2:
        ranks = {i: _ranks(columns[i], chances) for i, chances in known.items()}
        places, by_chance = list(known), sorted(known, key=lambda i: _mean_rank(known[i]))
        groups = {"": places, "first ": places[:half], "last ": places[half:]}
        groups |= {"lowest ": by_chance[:half], "highest ": by_chance[half:]}
        for name, group in groups.items():
            tally = Counter(map(sum, zip(*(ranks[i] for i in group), strict=True)))
            yield _on_group(f"the {name}{len(group):,} items", tally, [known[i] for i in group])


def _ranks(column: Sequence[Exact], chances: Chances) -> list[int]:
    rank = {value: k for k, value in enumerate(chances)}
    return [rank[value] for value in column]


def _mean_rank(chances: Chances) -> Interval:
    ranked = list(enumerate(chances.values()))
    low, high = (sum((k * chance[end] for k, chance in ranked), mpq(0)) for end in (0, 1))
    return low, high


def _on_group(name: str, tally: Counter[int], group: Sequence[Chances]) -> Bet:
    low, high = (sum(ends, mpq(0)) for ends in zip(*map(_mean_rank, group), strict=True))

    def words() -> str:
        mean = decimal(mpq(sum(x * times for x, times in tally.items()), tally.total()), 4)
        return f"{name} are {mean} steps above their least values on average, not {due}"

    due = _in_words((low, high))
    return Bet(_either_way(tally, sum(len(chances) - 1 for chances in group), low, high), words)


def _on_event(name: str, hits: int, n: int, chance: Interval) -> Bet:
    def words() -> str:
        return f"{name} in {hits:,} of {n:,} draws, and the chance of that is {_in_words(chance)}"

    return Bet(_on_hits(hits, n, chance), words)


@lru_cache(maxsize=4096)
def _on_hits(hits: int, n: int, chance: Interval) -> mpq:
    return _either_way({1: hits, 0: n - hits}, 1, *chance)


def _either_way(tally: Mapping[int, int], top: int, low: mpq, high: mpq) -> mpq:
    """Against a mean from `low` to `high`, of numbers from 0 to `top`."""
    mirrored = {top - x: times for x, times in tally.items()}
    too_high = evidence(tally, max(high, _LEAST_MEAN))
    return share_of(2) + max(too_high, evidence(mirrored, max(top - low, _LEAST_MEAN)))


def _in_words(bounds: Interval) -> str:
    low, high = (decimal(bound, 3) for bound in bounds)
    return low if low == high else f"{low} to {decimal(bounds[1], 3, round_up=True)}"

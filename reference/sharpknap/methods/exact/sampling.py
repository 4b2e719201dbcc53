"""Exact sampling from a walk, by counting the completions of every state and sum that occurs."""

from collections.abc import Callable
from random import Random

from sharpknap.methods.exact.walks import S, Walk
from sharpknap.methods.exact.work import charge_nodes
from sharpknap.model.chance import weighted_index
from sharpknap.model.gmp import mpz
from sharpknap.model.meter import Meter


def walk_sampler(walk: Walk[S], meter: Meter) -> Callable[[Random], list[int]] | None:
    """Draws the values of a walk in proportion to its mass; `None` if no walk has any."""
    floors = walk.floors()

    def choices(i: int, node: tuple[S, int]) -> list[tuple[int, int | mpz, tuple[S, int]]]:
        state, s = node
        least = floors[i + 1] if walk.equality else 0
        return [
            (value, mass, (target, max(s + offset, floors[i + 1])))
            for value, offset, mass, target in walk.moves(i, state)
            if least <= s + offset <= walk.capacity
        ]

    start, stored = (walk.start, 0), 0
    reached = [[start]]
    for i in meter.track(range(walk.n), "listing sums", walk.n):
        stored += len(reached[i])
        charge_nodes(meter, walk, i, reached[i], stored)
        reached.append(list({to: None for node in reached[i] for *_, to in choices(i, node)}))
    last = reached.pop()
    completions = {
        walk.n: {
            (state, s): mpz(walk.final(state))
            * (s == walk.capacity if walk.equality else s <= walk.capacity)
            for state, s in last
        }
    }

    def shares(i: int, node: tuple[S, int]) -> list[mpz]:
        return [mass * completions[i + 1][to] for _, mass, to in choices(i, node)]

    for i in meter.track(reversed(range(walk.n)), "counting completions", walk.n):
        completions[i] = {node: sum(shares(i, node), mpz(0)) for node in reached.pop()}

    def draw(random: Random) -> list[int]:
        values, node = [], start
        for i in range(walk.n):
            value, _, node = choices(i, node)[weighted_index(shares(i, node), random)]
            values.append(value)
        return values

    return draw if completions[0][start] else None

"""Dynamic programming over all sums at once, with a packed polynomial for each state of a walk."""

from itertools import accumulate

from sharpknap.methods.exact.polynomials import UpTo
from sharpknap.methods.exact.walks import S, Walk
from sharpknap.model.gmp import mpz, unpack
from sharpknap.model.meter import Meter


def packed_sums(walk: Walk[S], meter: Meter) -> UpTo:
    """Shift and add, for thresholds up to the row's upper end."""
    bits, capacity = walk.bits, walk.capacity
    fitting, reached = (mpz(1) << max(capacity + 1, 0) * bits) - 1, {walk.start: mpz(1)}
    for i in meter.track(range(walk.n), "adding items", walk.n):
        following: dict[S, mpz] = {}
        while reached:
            state, packed = reached.popitem()
            for _, offset, mass, target in walk.moves(i, state):
                if offset <= capacity:
                    moved = (packed << offset * bits) & fitting if offset else packed
                    moved = moved * mass if mass != 1 else moved
                    following[target] = following[target] + moved if target in following else moved
        reached = following
    final = sum((packed * walk.final(state) for state, packed in reached.items()), mpz(0))
    sums = list(accumulate(unpack(final, bits), initial=mpz(0)))
    return lambda t: sums[max(0, min(t - walk.origin + 1, len(sums) - 1))]

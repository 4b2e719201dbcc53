"""Dynamic programming over all sums at once, with a packed polynomial for each state of a walk."""

from collections import defaultdict

from sharpknap.methods.exact.packed import truncated
from sharpknap.methods.exact.walks import S, Walk
from sharpknap.model.gmp import mpq, mpz, unpack
from sharpknap.model.meter import Meter


def count_dense(walk: Walk[S], meter: Meter) -> mpq:
    """Shift and add. The masses out of a state sum to at most 2, or to that step's denominator."""
    if walk.capacity < 0:
        return mpq(0)
    bits = walk.denominator.bit_length() + walk.n
    reached = {walk.start: mpz(1)}
    for i in meter.track(range(walk.n), "adding items", walk.n):
        following: dict[S, mpz] = defaultdict(mpz)
        while reached:
            state, packed = reached.popitem()
            for _, offset, mass, target in walk.moves(i, state):
                if offset <= walk.capacity:
                    fitting = truncated(packed, (walk.capacity + 1 - offset) * bits)
                    following[target] += (fitting * mass) << (offset * bits)
        reached = following
    lowest = walk.capacity if walk.equality else 0
    total = mpz(0)
    for state, packed in reached.items():
        if packed.bit_length() > lowest * bits:
            total += walk.final(state) * sum(unpack(packed >> (lowest * bits), bits))
    return mpq(total, walk.denominator)

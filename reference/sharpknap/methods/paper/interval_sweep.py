"""The paper's interval program, state for state, with Lemma A.4's sum in polylogarithmic time.

Write each state w as a q + r, and v likewise. The labels that keep v below w number q_w - q_v, and
one more if r_w > r_v. The first part is a prefix sum; the second is a query to a Fenwick tree whose
nodes are sorted by r.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.rounding import Acceptance, round_backwards
from sharpknap.paper.s3_knapsack import KnapsackProgram


def rounding_sequence(
    exact: KnapsackProgram, bounds: Sequence[int], eta: mpq
) -> Iterator[IntervalProgram]:
    """The same M^n, ..., M^0 as `paper.a_integer.rounding_sequence`."""
    return round_backwards(IntervalProgram(exact, bounds=bounds), _acceptance_in, eta)


def _acceptance_in(program: IntervalProgram, layer: int) -> Acceptance[int]:
    a, u, suffixes = program.exact.weights[layer], program.bounds[layer], program.suffixes(layer)
    states, counts = program.states(layer + 1), program.counts(layer + 1)
    drops = [count - following for count, following in pairwise(counts)]
    split = [divmod(w, a or 1) for w in states[1:]]
    by_quotient = list(accumulate((d * q for d, (q, _) in zipped(drops, split)), initial=0))
    tree = _RemainderTree([r for _, r in split], drops)

    def acceptance(_: int, v: int) -> mpq:
        first, last = bisect_right(states, v) - 1, bisect_right(states, v + a * u) - 1
        q, r = divmod(v, a or 1)
        whole = by_quotient[last] - by_quotient[first] - q * (counts[first] - counts[last])
        return mpq(whole + tree.above(r, first, last) + (u + 1) * counts[last], suffixes)

    return acceptance


class _RemainderTree:
    def __init__(self, remainders: Sequence[int], drops: Sequence[int]) -> None:
        pairs = list(zipped(remainders, drops))
        self._nodes = {}
        for end in range(1, len(pairs) + 1):
            node = sorted(pairs[end & (end - 1) : end])
            sums = list(accumulate((drop for _, drop in reversed(node)), initial=0))
            self._nodes[end] = [r for r, _ in node], sums[::-1]

    def above(self, r: int, first: int, last: int) -> int:
        """The sum of `drops[first:last]` over those with a remainder above r."""
        total = 0
        while last != first:
            remainders, sums = self._nodes[max(first, last)]
            if last > first:
                total, last = total + sums[bisect_right(remainders, r)], last & (last - 1)
            else:
                total, first = total - sums[bisect_right(remainders, r)], first & (first - 1)
        return total

"""Pairing each term of a level with a near neighbour, so that the next level's are short."""

from collections import Counter
from collections.abc import Sequence
from operator import mul, sub

from sharpknap.methods.circle.rows.damping import Level
from sharpknap.methods.circle.rows.proof import Move

_ROUNDS = 8
_NEIGHBOURS = 3


def near_pairs(level: Level) -> list[int]:
    """Disjoint pairs of indices, nearest first. Weak terms would waste a partner, and get none."""
    strengths = level.strengths
    typical = sum(map(mul, strengths, strengths)) // (sum(strengths) or 1)
    waiting = [i for i, strength in enumerate(strengths) if 16 * strength > typical]
    waiting = [i for i in waiting if any(level.vectors[i])]
    pairs: list[tuple[int, int, int]] = []
    for turn in range(_ROUNDS):
        if len(waiting) < 2 + len(strengths) // 32:
            break
        ordered, taken = _along_a_curve(level, waiting, turn), set[int]()
        columns = [[column[i] for i in ordered] for column in level.columns]
        candidates: list[tuple[int, int, int]] = []
        for lag in range(1, _NEIGHBOURS + 1):
            gaps = (map(abs, map(sub, column, column[lag:])) for column in columns)
            distances = map(sum, zip(*gaps, strict=True))
            candidates += zip(distances, ordered, ordered[lag:], strict=False)
        candidates = sorted(candidate for candidate in candidates if candidate[0])
        # Far candidates wait for the next round, when the curve jumps elsewhere.
        for distance, i, j in candidates[: len(candidates) // 2 + 1]:
            if i not in taken and j not in taken:
                taken |= {i, j}
                pairs.append((distance, i, j))
        waiting = [i for i in waiting if i not in taken]
    return [index for _, i, j in sorted(pairs) for index in (i, j)]


def in_use(pairs: Sequence[list[int]], moves: Sequence[Move]) -> list[list[int]]:
    """Without the pairs that no box needs. Pair i makes term i, since both go by size."""
    needed = [0] * (len(pairs) + 1)
    for kind, numbers in moves:
        if kind != "cut" and numbers:
            needed[numbers[0]] = max(needed[numbers[0]], numbers[2])
    kept: list[list[int]] = []
    for level in range(len(pairs), 0, -1):
        if some := pairs[level - 1][: 2 * needed[level]]:
            needed[level - 1] = max(needed[level - 1], max(some) + 1)
            kept.insert(0, some)
    return kept


def _along_a_curve(level: Level, indices: list[int], turn: int) -> list[int]:
    """In Morton's order, shifted anew each turn. Equal vectors go on separate laps."""
    radix, keys = 1 << len(level.columns), [0] * len(indices)
    for column in level.columns:
        values = [column[i] for i in indices]
        origin = min(values) - (max(values) - min(values)) * turn // (_ROUNDS + 3)
        keys = [
            2 * key + int(f"{x - origin:b}", radix) for key, x in zip(keys, values, strict=True)
        ]
    seen, laps = Counter[int](), []
    for key in keys:
        laps.append(seen[key])
        seen[key] += 1
    return [i for _, _, i in sorted(zip(laps, keys, indices, strict=True))]

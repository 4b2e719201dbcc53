"""The exact distribution of a sampler, by following every outcome of its random choices."""

import sys
from collections import Counter
from contextlib import ExitStack
from fractions import Fraction
from unittest.mock import patch

from sharpknap import Sum
from sharpknap.model import chance
from tests.support.brute_force import choices, fraction, mass, solutions


class _Unexplored(Exception):
    pass


class _Script:
    """Stands in for the randomness: replays some choices, and stops at the next."""

    def __init__(self, choices):
        self.choices = iter(choices)

    def choose(self, weights):
        for choice in self.choices:
            return choice
        raise _Unexplored([fraction(weight) for weight in weights])


_CHOICES = {
    "below": lambda bound, script: script.choose([1] * int(bound)),
    "coin": lambda p, script: bool(script.choose([1 - p, p])),
    "weighted_index": lambda weights, script: script.choose(weights),
}


def _toss(coins, script):
    return [_CHOICES["coin"](p, script) for p in coins.chances]


def distribution(attempt, most_choices=100):
    """The chance of each result, given that there is one within that many choices."""
    found, open_paths = Counter(), [((), Fraction(1))]
    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            for function, scripted in _CHOICES.items():
                ours = name.startswith("sharpknap.") and module is not chance
                if ours and vars(module).get(function) is getattr(chance, function):
                    patches.enter_context(patch.object(module, function, scripted))
        patches.enter_context(patch.object(chance.Coins, "toss", _toss))
        while open_paths:
            choices, probability = open_paths.pop()
            try:
                result = attempt(_Script(choices))
            except _Unexplored as stop:
                [weights] = stop.args
                assert min(weights) >= 0, "a chance lies outside [0, 1]"
                total = sum(weights)
                if len(choices) < most_choices:
                    options = [(i, weight) for i, weight in enumerate(weights) if weight]
                    open_paths += [((*choices, i), probability * w / total) for i, w in options]
            else:
                if result is not None:
                    found[frozen(result)] += probability
    return normalised(found)


def wanted_distribution(problem):
    if isinstance(problem, Sum):
        masses = Counter()
        for x, share in choices(problem):
            masses[x] += share
        return normalised(masses)
    source = getattr(problem, "source", None)
    return normalised({x: 1 if source is None else mass(source, x) for x in solutions(problem)})


def normalised(masses):
    total = sum(masses.values())
    return {key: Fraction(value) / total for key, value in masses.items() if value}


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list | tuple) else value

"""Section 4: monotone programs for halfspaces, read-once DNFs and read-once threshold functions."""

from collections.abc import Mapping, Sequence
from math import prod

from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.normal import integer_row
from sharpknap.model.numbers import Exact
from sharpknap.paper.s2_sources import SmallSpaceSource, product_source
from sharpknap.paper.s3_knapsack import PartialSums


class HalfspaceProgram(PartialSums):
    """Accepts when weights . x <= threshold, with rational weights of either sign."""

    def __init__(self, weights: Sequence[Exact], threshold: Exact) -> None:
        self.weights, self.threshold = integer_row(weights, threshold)
        self.n = len(weights)

    def step(self, layer: int, state: int, label: int) -> int:
        return state + self.weights[layer] * label

    def accepts(self, state: int) -> bool:
        return state <= self.threshold

    def extremes(self, layer: int) -> tuple[int, int]:
        read = self.weights[:layer]
        return sum(max(a, 0) for a in read), sum(min(a, 0) for a in read)


class DnfProgram(PartialSums):
    """Accepts when some term holds; a term maps each of its variables to the value it needs.

    The program reads the terms one after another, since index order need not be monotone (erratum
    F9). `variables` is that order, in which inputs and sources must be given.

    >>> DnfProgram([{0: 1, 2: 1}, {1: 1, 3: 0}]).variables
    [0, 2, 1, 3]
    """

    SATISFIED, TERM_OPEN, TERM_FAILED = -1, 0, 1

    def __init__(self, terms: Sequence[Mapping[int, int]]) -> None:
        self.variables = _read_once([list(term) for term in terms])
        self.n = len(self.variables)
        self.start = self.TERM_OPEN if all(terms) else self.SATISFIED
        self._literals = [
            (value, place == len(term))
            for term in terms
            for place, value in enumerate(term.values(), 1)
        ]

    def step(self, layer: int, state: int, label: int) -> int:
        needed, ends_term = self._literals[layer]
        if state == self.SATISFIED:
            return state
        if state == self.TERM_OPEN and label == needed:
            return self.SATISFIED if ends_term else self.TERM_OPEN
        return self.TERM_OPEN if ends_term else self.TERM_FAILED

    def accepts(self, state: int) -> bool:
        return state == self.SATISFIED

    def extremes(self, layer: int) -> tuple[int, int]:
        return self.TERM_FAILED, self.SATISFIED


def threshold_function(
    monomials: Sequence[tuple[Exact, Sequence[int]]], threshold: Exact, p: Sequence[mpq]
) -> tuple[HalfspaceProgram, SmallSpaceSource]:
    """A program and source for Pr[sum of c * (product of variables) >= threshold].

    Variable i is 1 with probability p[i]. No order of the variables need be monotone, so each
    monomial (c, variables) becomes one biased bit (erratum F9).

    >>> from sharpknap.paper.s2_sources import probability_under
    >>> probability_under(*threshold_function([(2, [0, 1]), (1, [2])], 1, [mpq(1, 2)] * 3))
    mpq(5,8)
    """
    for variable in _read_once([variables for _, variables in monomials]):
        if not 0 <= variable < len(p):
            raise InputError(f"variable {variable} has no probability")
    program = HalfspaceProgram([-c for c, _ in monomials], -threshold)
    chances = [mpq(prod(p[i] for i in variables)) for _, variables in monomials]
    return program, product_source(chances)


def _read_once(groups: Sequence[Sequence[int]]) -> list[int]:
    variables: dict[int, None] = {}
    for group in groups:
        for variable in group:
            if variable in variables:
                raise InputError(f"variable {variable} is read twice")
            variables[variable] = None
    return list(variables)

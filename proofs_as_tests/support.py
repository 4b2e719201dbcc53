"""Brute force on programs, and programs that are broken on purpose."""

from dataclasses import fields, replace
from fractions import Fraction
from itertools import product

import pytest

from sharpknap import LemmaViolation
from sharpknap.model.gmp import mpq
from sharpknap.paper.s3_knapsack import KnapsackProgram

HALF = mpq(1, 2)
VECTOR = KnapsackProgram((3, 5, 7, 9, 11), 17)
"""With eta = 1/2 its layers keep 0 6 9 13 18, then 0 9 11 18, 0 9 18, 0 7 18 and 0 18."""


def program_of(problem):
    return KnapsackProgram(problem.weights, problem.capacity)


def final(sequence):
    return list(sequence)[-1]


def walk(program, layer, state, suffix):
    for offset, label in enumerate(suffix):
        state = program.step(layer + offset, state, label)
    return state


def suffixes(bounds, layer):
    return list(product(*(range(u + 1) for u in bounds[layer:])))


def accepted(program, layer, state, bounds=None):
    """A_M(v)."""
    candidates = suffixes(bounds or [1] * program.n, layer)
    return {z for z in candidates if program.accepts(walk(program, layer, state, z))}


def some_states(program, layer):
    """All the states of a rounded layer; of an exact one, a spread of sums."""
    if layer == 0 or layer in program.layers:
        return program.states(layer)
    top = program.exact.capacity + 1
    return sorted({top * k // 5 for k in range(6)} | {max(top - 1, 0)})


def suffix_law(source, layer, u):
    """D^u, as a mapping from suffixes to probabilities."""
    if layer == source.n:
        return {(): Fraction(1)}
    return {
        (label, *rest): Fraction(int(p.numerator), int(p.denominator)) * chance
        for label, p, target in source.layers[layer][u]
        for rest, chance in suffix_law(source, layer + 1, target).items()
    }


def tampered(original, **changes):
    """A copy whose methods give other results: `step={(layer, state, label): target}`."""

    def override(name, results):
        def method(self, *arguments):
            if arguments in results:
                return results[arguments]
            return getattr(type(original), name)(self, *arguments)

        return method

    methods = {name: override(name, results) for name, results in changes.items()}
    broken = type("Tampered", (type(original),), methods)
    return broken(**{field.name: getattr(original, field.name) for field in fields(original)})


def with_layer(program, layer, **changes):
    return replace(
        program, layers={**program.layers, layer: replace(program.layers[layer], **changes)}
    )


def failure(reports, lemma):
    """Why the report on this statement says that it is violated."""
    [report] = [report for report in reports if report.id == lemma]
    assert report.status == "violated"
    assert report.witness
    prefix = f"statement {lemma.removesuffix('-exhaustive')} is violated: "
    assert report.how.startswith(prefix)
    return report.how.removeprefix(prefix)


def raised(lemma, check, *arguments):
    """Why a check says that its statement is violated."""
    with pytest.raises(LemmaViolation) as caught:
        check(*arguments)
    assert caught.value.lemma == lemma
    return str(caught.value).removeprefix(f"statement {lemma} is violated: ")


def all_hold(reports):
    return [report for report in reports if report.status != "holds"] == []

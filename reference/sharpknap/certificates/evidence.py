"""Writing the step functions behind an answer, and having the lone checker judge them."""

import json
import os
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from operator import mul
from typing import Literal

from sharpknap.checkers import steps as certificate_checker
from sharpknap.formats.decoding import MAX_FILE_BYTES
from sharpknap.formats.files import write_atomically
from sharpknap.formats.json_problems import problem_from_json, problem_to_json
from sharpknap.formats.reading import file_label, read_text
from sharpknap.methods.paper import knapsack
from sharpknap.model.answers import Answer
from sharpknap.model.errors import InputError, LimitError, SharpknapError
from sharpknap.model.gmp import mpz
from sharpknap.model.meter import Cost, Meter, Progress
from sharpknap.model.numbers import Number, text
from sharpknap.model.problems import Knapsack, Problem, require_problem
from sharpknap.oracle.counting import DEFAULT_EPS, Method, request_for, require_method, vetted

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Certificate:
    """An answer, and the JSON `text` of the evidence for it that docs/certificates.md describes."""

    answer: Answer
    text: str = field(repr=False)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the evidence to a file, whole or not at all."""
        write_atomically(path, self.text)


@dataclass(frozen=True)
class Recheck:
    """If a certificate holds, what it proves; if it is refuted, where and why."""

    verdict: Literal["holds", "refuted"]
    problem: Problem | None = None
    lower: mpz | None = None
    upper: mpz | None = None
    reason: str | None = None
    side: str | None = None
    layer: int | None = None
    state: mpz | None = None


def certify(
    problem: Problem,
    eps: Number = DEFAULT_EPS,
    *,
    method: Method = "auto",
    eta: Number | None = None,
    check: bool = False,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Certificate:
    """Like `count`, with evidence. It exists for one inequality on bits or bounded integers.

    >>> certificate = certify(Knapsack([3, 5, 7], 10))
    >>> recheck(certificate).verdict, certificate.answer.upper
    ('holds', mpz(6))
    """
    request = request_for(eps, eta, check, max_work, max_memory, progress)
    problem = _certifiable(require_problem(problem), require_method(method))
    sweep = method != "paper"
    try:
        rounding = knapsack.build(problem, request, sweep)
    except LimitError as error:
        raise LimitError(
            f"{error.cause}. Only paper and sweep have certificates; count goes further without one"
        ) from None
    answer = vetted(knapsack.answer_from(problem, rounding, request, sweep), request)
    return Certificate(answer, _evidence(problem, answer, rounding, request.meter))


def recheck(certificate: Certificate | str | os.PathLike[str]) -> Recheck:
    """Judge a certificate, or the file that holds one, without trusting whoever wrote it."""
    if isinstance(certificate, Certificate):
        file, content = "", certificate.text
    else:
        file, content = file_label(certificate), read_text(certificate)
    try:
        stated, lower, upper = certificate_checker.check(content)
        problem = require_problem(problem_from_json(stated))
    except certificate_checker.Malformed as error:
        raise InputError(str(error), place=file) from None
    except certificate_checker.Refuted as error:
        reason, side, layer, state = error.args
        return Recheck("refuted", reason=reason, side=side, layer=layer, state=mpz(state))
    except SharpknapError as error:
        raise error.within(file) from None
    return Recheck("holds", problem, mpz(lower), mpz(upper))


def _certifiable(problem: Problem, method: Method) -> Knapsack:
    if (
        not isinstance(problem, Knapsack)
        or problem.relation == "="
        or (problem.source, problem.cardinality) != (None, None)
    ):
        raise LimitError(
            "no method has a certificate for this problem: they exist for one inequality on bits "
            "or bounded integers, without a source or cardinality"
        )
    if method in ("exact", "grid"):
        raise LimitError(f"the method {method} has no certificate; use auto, sweep or paper")
    return problem


def _evidence(problem: Knapsack, answer: Answer, rounding: knapsack.Rounding, meter: Meter) -> str:
    """The upper layers are M^0's suffix counts; Lemma 3.4 or A.3 turns them into the lower."""
    program, bounds, n = rounding.program, rounding.normal.bounds, problem.n
    reach = list(accumulate(map(mul, rounding.normal.weights, bounds), initial=0))
    kept = [bisect_right(program.states(i), reach[i]) for i in range(n + 1)]
    _admit(sum(kept), len(text(answer.upper)), len(text(program.exact.capacity)), meter)
    layers: dict[str, list[str]] = {"lower": [], "upper": []}
    suffixes = mpz(1)
    for i in meter.track(range(n, 0, -1), "writing layers", n):
        states, growth = program.states(i)[: kept[i]], (1 + rounding.eta) ** (n - i)
        counts = [(p * suffixes).numerator for p in program.layers[i].probabilities[0][: kept[i]]]
        layers["upper"].append(_layer(states, counts))
        layers["lower"].append(_layer(states, [-(-count // growth) for count in counts]))
        suffixes *= bounds[i - 1] + 1
    header = {
        "format": "sharpknap-certificate",
        "version": FORMAT_VERSION,
        "problem": problem_to_json(problem),
        "lower": text(answer.lower),
        "upper": text(answer.upper),
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in header.items()]
    for side, bound in (("lower", answer.lower), ("upper", answer.upper)):
        listed = ",\n  ".join([_layer([0], [bound.numerator]), *reversed(layers[side])])
        lines.append(f'"{side}_layers": [\n  {listed}]')
    return "{" + ",\n ".join(lines) + "}\n"


def _layer(states: Sequence[int], values: Sequence[mpz]) -> str:
    return json.dumps({"states": list(map(text, states)), "values": list(map(text, values))})


def _admit(steps: int, count_digits: int, state_digits: int, meter: Meter) -> None:
    size, advice = 2 * steps * (count_digits + state_digits + 8), "use a larger --eps"
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"the certificate would take about {size >> 20:,} MiB, and files are read up to "
            f"{MAX_FILE_BYTES >> 20} MiB; {advice}"
        )
    meter.spend(Cost(5 * steps, 4 * size), "the certificate", advice)

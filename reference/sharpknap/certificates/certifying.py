"""Writing the step functions behind an answer, and having the lone checker judge them."""

import os
from dataclasses import dataclass, field, replace
from typing import Literal

from sharpknap.checkers import steps as certificate_checker
from sharpknap.formats.files import write_atomically
from sharpknap.formats.json_problems import problem_from_json
from sharpknap.formats.reading import file_label, read_text
from sharpknap.model.answers import Answer
from sharpknap.model.errors import InputError, SharpknapError
from sharpknap.model.gmp import mpz
from sharpknap.model.meter import Progress
from sharpknap.model.numbers import Number
from sharpknap.model.problems import Problem, require_problem
from sharpknap.oracle.counting import DEFAULT_EPS, Method, answer_to, request_for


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

    >>> from sharpknap import Knapsack
    >>> certificate = certify(Knapsack([3, 5, 7], 10))
    >>> recheck(certificate).verdict, certificate.answer.upper
    ('holds', mpz(6))
    """
    request = request_for(eps, eta, check, max_work, max_memory, progress, method)
    answer = answer_to(problem, replace(request, certify=True))
    return Certificate(answer, answer.certificate or "")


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

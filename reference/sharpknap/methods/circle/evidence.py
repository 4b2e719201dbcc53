"""A proof's choices as a certificate, and running the lone checker on it."""

import json
from dataclasses import replace

from sharpknap.checkers import circle as checker
from sharpknap.formats.certificates import certificate_text
from sharpknap.methods.circle.bounds import Circle
from sharpknap.methods.circle.solving import Proof
from sharpknap.methods.circle.tuning.cost import checking, writing
from sharpknap.methods.forms import Forms
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.checks import skipped
from sharpknap.model.limits import LimitError
from sharpknap.model.notation import text
from sharpknap.model.problems import Knapsack, Problem
from sharpknap.model.sums import Sum
from sharpknap.model.system import System

FORMAT = "sharpknap-circle-certificate"
_STATEMENT = "circle"


def with_evidence(proof: Proof, forms: Forms, system: System, request: Request) -> Answer:
    """The answer, with its certificate and its check as far as they were asked for."""
    answer, meter = proof.answer, request.meter
    cost = checking(answer, list(proof.circles.values()), system.variables)
    if request.certify and cost.steps > checker.MAX_WORK:
        raise LimitError("the circle's certificate would be too large to check", best=answer)
    if request.certify or meter.fits(cost):
        meter.spend(writing(answer, forms.size), "the certificate")
        written = certificate(forms.problem, proof)
        answer = replace(answer, certificate=written) if request.certify else answer
    if not request.check:
        return answer
    if not meter.fits(cost):
        report = skipped(_STATEMENT, meter.shortfall(cost, "the lone checker"))
        return replace(answer, lemmas=(report,), trusted=("the method circle",))
    meter.spend(cost, "the lone checker")
    try:
        checker.check(written)
    except (checker.Malformed, checker.Refuted) as error:
        return replace(answer, lemmas=(LemmaReport(_STATEMENT, "violated", str(error)),))
    except checker.TooLarge as error:
        report = skipped(_STATEMENT, str(error))
        return replace(answer, lemmas=(report,), trusted=("the method circle",))
    how = "the lone checker proved the bounds anew, from the problem as stated"
    return replace(answer, lemmas=(LemmaReport(_STATEMENT, "holds", how),), trusted=())


def certificate(problem: Problem, proof: Proof) -> str:
    """It speaks of the problem as stated, whose sums the system may have negated."""
    negated = _is_negated(problem)
    circles = [_choices(circle, side != negated) for side, circle in proof.circles.items()]
    precision = max([proof.precision, *(c.tilt.precision for c in proof.circles.values())])
    evidence = {"precision": precision, "outside": proof.outside, "circles": circles}
    written = {key: json.dumps(value, separators=(",", ":")) for key, value in evidence.items()}
    return certificate_text(FORMAT, problem, proof.answer, written)


def _is_negated(problem: Problem) -> bool:
    if isinstance(problem, Sum):
        return set(problem.condition) <= {"at_least", "above"}
    return isinstance(problem, Knapsack) and problem.relation in (">=", ">")


def _choices(circle: Circle, reflected: bool) -> dict[str, object]:
    choices = circle.choices
    rungs = list(dict.fromkeys(stretch.rung for stretch in choices.walk))
    return {
        "reflected": reflected,
        "radii": [text(y) for y in (choices.inner, circle.radius, choices.outer)],
        "order": _number(circle.order),
        "die": _number(choices.die),
        "rungs": [[rung.scale, rung.terms, rung.digits, *rung.lags] for rung in rungs],
        "walk": [
            [rungs.index(rung), _number(length), spans, int(evaluated)]
            for rung, length, spans, evaluated in choices.walk
        ],
    }


def _number(value: int) -> int | str:
    return value if value.bit_length() <= 53 else text(value)

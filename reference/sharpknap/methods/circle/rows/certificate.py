"""A proof as a certificate, and running the lone checker on it."""

import json
from collections.abc import Iterable
from dataclasses import replace

from sharpknap.checkers import circle_rows
from sharpknap.formats.certificates import certificate_text
from sharpknap.methods.circle.rows.proof import Proof
from sharpknap.model.answers import Answer, LemmaReport, Status
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Problem


def written(problem: Problem, answer: Answer, proof: Proof) -> str:
    """Each list of numbers is one string of words, which no reader of JSON rounds."""
    evidence = {
        "precision": _words([proof.scale, proof.bits]),
        "steps": [_words([kind, *numbers]) for kind, numbers in proof.steps],
        "tilt": _words(proof.tilt),
        "circles": list(map(_words, proof.circles)),
        "pairs": list(map(_words, proof.pairs)),
        "moves": [_words([kind, *numbers]) for kind, numbers in proof.moves],
    }
    texts = {key: json.dumps(value) for key, value in evidence.items()}
    return certificate_text(circle_rows.FORMAT, problem, answer, texts)


def _words(values: Iterable[object]) -> str:
    return " ".join(map(str, values))


def checked(answer: Answer, certificate: str, cost: Cost, meter: Meter) -> Answer:
    """The answer with the lone checker's verdict, or the reason why there is none."""
    status: Status = "holds"
    how = "the lone checker proved the bounds anew, from the problem as stated"
    try:
        meter.spend(cost, "the lone checker")
        circle_rows.check(certificate)
    except (LimitError, circle_rows.TooLarge) as error:
        status, how = "skipped", str(error)
    except (circle_rows.Malformed, circle_rows.Refuted) as error:
        status, how = "violated", str(error)
    trusted = () if status == "holds" else ("the method circle",)
    return replace(answer, lemmas=(LemmaReport("circle", status, how),), trusted=trusted)

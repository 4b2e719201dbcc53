"""Writing a node sum's parameters down, and having the lone checker confirm an answer from them."""

import json
from collections.abc import Sequence

from sharpknap.checkers import circle_tables as checker
from sharpknap.formats.certificates import certificate_text
from sharpknap.methods.circle.tables.bounds import NodeSum
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.checks import outcome, violation
from sharpknap.model.notation import text
from sharpknap.model.problems import Table

FORMAT = "sharpknap-circle-table-certificate"
_LEMMA = "circle"


def written(table: Table, answer: Answer, found: NodeSum | None) -> str:
    """A table with no freedom has no node sum, and needs no evidence."""
    evidence: dict[str, object] = {}
    if found is not None:
        evidence = {
            "precision": found.precision,
            "clips": [
                {"row": clip.row, "cap": text(clip.cap), "radii": _texts(clip.radii)}
                for clip in found.clips
            ],
            "radii": _texts(found.circles.radii),
            "orders": _texts(found.circles.orders),
            "below": [_texts(radii) for radii in found.circles.below],
            "above": [_texts(radii) for radii in found.circles.above],
            "leaders": found.circles.leaders,
            "tree": found.cover.tree(),
        }
    return certificate_text(FORMAT, table, answer, {k: json.dumps(v) for k, v in evidence.items()})


def confirmed(table: Table, answer: Answer, certificate: str) -> LemmaReport:
    """The checker's verdict. Its work has been charged already, so its own cap is lifted."""

    def confirm() -> None:
        try:
            problem, *bounds = checker.check(certificate, most_work=None)
        except (checker.Malformed, checker.Refuted) as error:
            raise violation(_LEMMA, "the certificate", reason=str(error)) from None
        proved = Table(problem["rows"], problem["columns"], name=table.name)
        if proved != table or bounds != [answer.lower, answer.upper]:
            raise violation(_LEMMA, "the certificate", reason="it proves something else")

    return outcome(_LEMMA, "the lone checker proved the bounds from the margins as stated", confirm)


def _texts(numbers: Sequence[int]) -> list[str]:
    return [text(number) for number in numbers]

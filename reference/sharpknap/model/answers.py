"""What counting and checking return."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from sharpknap.model.errors import LemmaViolation
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.numbers import brief, text
from sharpknap.model.problems import Problem, Table

Quantity: TypeAlias = Literal["count", "probability"]


@dataclass(frozen=True)
class LemmaReport:
    """How one statement fared. `how` says what was checked, why not, or what went wrong."""

    id: str
    status: Literal["holds", "violated", "skipped"]
    how: str
    witness: Mapping[str, object] = field(default_factory=dict)

    def to_json(self) -> dict[str, object]:
        """The report as `check --json` prints it."""
        report: dict[str, object] = {"id": self.id, "status": self.status, "how": self.how}
        if self.witness:
            report["witness"] = {key: _plain(value) for key, value in self.witness.items()}
        return report


@dataclass(frozen=True)
class Answer:
    """A proved interval, lower <= truth <= upper: `mpz` for a count, `mpq` for a probability.

    The paper's methods add the per-layer factor `eta`, the most states kept in a layer, and
    whether rounding `merged` states with different acceptance probabilities. `algorithm` names
    the variant that a method used, for people; it may change between releases.
    """

    quantity: Quantity
    lower: mpz | mpq
    upper: mpz | mpq
    method: str
    algorithm: str = ""
    eta: mpq | None = None
    width: int | None = None
    merged: bool | None = None
    name: str | None = None
    lemmas: tuple[LemmaReport, ...] = ()

    def __post_init__(self) -> None:
        # The last line of defence against gmpy2's silent floats and against crossed bounds.
        wanted = mpz if self.quantity == "count" else mpq
        if type(self.lower) is not wanted or type(self.upper) is not wanted:
            raise TypeError(f"the bounds of a {self.quantity} must be {wanted.__name__}")
        if not 0 <= self.lower <= self.upper:
            raise LemmaViolation(
                f"[{brief(self.lower)}, {brief(self.upper)}] is not an interval",
                lemma="interval",
                witness={"lower": self.lower, "upper": self.upper},
            )

    @property
    def exact(self) -> bool:
        """Whether the two bounds are equal."""
        return self.lower == self.upper

    def within(self, eps: mpq) -> bool:
        """Whether upper <= (1 + eps) * lower."""
        return self.upper <= (1 + eps) * self.lower

    def to_json(self) -> dict[str, object]:
        """The answer as `count --json` prints it, with every number as a string."""
        fields: dict[str, object] = {
            "name": self.name,
            "quantity": self.quantity,
            "lower": text(self.lower),
            "upper": text(self.upper),
            "exact": self.exact,
            "method": self.method,
            "eta": None if self.eta is None else text(self.eta),
            "width": None if self.width is None else text(self.width),
            "merged": self.merged,
            "lemmas": [report.to_json() for report in self.lemmas] or None,
        }
        return {key: value for key, value in fields.items() if value is not None}


def quantity_of(problem: Problem) -> Quantity:
    """Whether a problem asks for a count or for a probability."""
    return "count" if isinstance(problem, Table) or problem.source is None else "probability"


def enclosure(
    problem: Problem,
    lower: int | mpz | mpq,
    upper: int | mpz | mpq,
    method: str,
    algorithm: str = "",
) -> Answer:
    """The answer to `problem` from proved bounds. A count is whole, so its bounds move inwards."""
    if not all(isinstance(bound, int | mpz | mpq) for bound in (lower, upper)):
        raise TypeError("a proved bound must be an exact number")
    low, high = max(mpq(lower), mpq(0)), mpq(upper)
    if quantity_of(problem) == "count":
        return Answer(
            "count", math.ceil(low), math.floor(high), method, algorithm, name=problem.name
        )
    return Answer("probability", low, min(high, mpq(1)), method, algorithm, name=problem.name)


def _plain(value: object) -> object:
    if isinstance(value, bool | str) or value is None:
        return value
    if isinstance(value, int | mpz | mpq):
        return text(value)
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else str(value)

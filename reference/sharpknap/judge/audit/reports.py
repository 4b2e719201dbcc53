"""What an audit returns, as data and in words."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

from sharpknap.formats.json_problems import problem_to_json
from sharpknap.judge.audit.trials import Outcome
from sharpknap.judge.claims import Verdict
from sharpknap.model.answers import Answer
from sharpknap.model.notation import brief, scientific, text
from sharpknap.model.problems import Problem


@dataclass(frozen=True)
class Finding:
    """A problem on which the counter did not pass, and one line that will `reproduce` the run.

    The `outcome` is wrong, crash, unreadable, timeout, unfinished or undecided. `interval` holds
    the truth. If a relation is broken, `related` lists its other problems with their claims.
    """

    outcome: str
    family: str
    problem: Problem
    reason: str
    reproduce: str
    claim: str | None = None
    interval: Answer | None = None
    related: tuple[tuple[Problem, str], ...] = ()
    output: str = ""

    def to_json(self) -> dict[str, object]:
        """The keys that a finding adds to `audit --json`."""
        bounds = {} if self.interval is None else self.interval.to_json()
        related = [{"problem": problem_to_json(p), "claim": claim} for p, claim in self.related]
        fields: dict[str, object] = {
            "outcome": self.outcome,
            "family": self.family,
            "problem": problem_to_json(self.problem),
            "claim": self.claim,
            "lower": bounds.get("lower"),
            "upper": bounds.get("upper"),
            "related": related,
            "cause": self.reason,
            "output": self.output,
            "reproduce": self.reproduce,
        }
        return {key: value for key, value in fields.items() if value}

    def fields(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        lines = [("family", self.family)]
        for problem, claim in ((self.problem, self.claim), *self.related):
            lines.append(("problem", json.dumps(problem_to_json(problem))))
            lines += [] if claim is None else [("claim", claim)]
        lines += [] if self.interval is None else [("truth", truth_in_words(self.interval))]
        lines.append((self.outcome, self.reason))
        lines += [("output" * (k == 0), said) for k, said in enumerate(self.output.splitlines())]
        return [*lines, ("reproduce", self.reproduce)]


@dataclass(frozen=True)
class AuditReport:
    """The `verdict` on a counter, its `reason`, and the most telling `finding` if it did not pass.

    `families` counts the outcomes in each family; one that the limits left out has none. The
    report is true only if the verdict is `holds`, so `assert audit(...)` does what it seems to.
    """

    verdict: Verdict
    reason: str
    kind: str
    seed: int
    families: Mapping[str, Mapping[str, int]] = field(repr=False)
    finding: Finding | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __str__(self) -> str:
        fields = (f"  {label:<12}{value}" for label, value in self.fields())
        return "\n".join([f"{self.verdict}: {self.reason}", *fields])

    @property
    def cases(self) -> int:
        """The number of cases that were run, not counting those of the shrinking."""
        return sum(sum(outcomes.values()) for outcomes in self.families.values())

    @property
    def problem(self) -> Problem | None:
        """The shrunk problem, if there is a finding."""
        return None if self.finding is None else self.finding.problem

    def to_json(self) -> dict[str, object]:
        """The report as `audit --json` prints it."""
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            **({} if self.finding is None else self.finding.to_json()),
            "kind": self.kind,
            "seed": text(self.seed),
            "cases": text(self.cases),
            "families": {
                family: {outcome: text(number) for outcome, number in outcomes.items()}
                for family, outcomes in self.families.items()
            },
        }

    def fields(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        if self.finding is None:
            left_out = [family for family, outcomes in self.families.items() if not outcomes]
            return [("not tried", ", ".join(left_out))] if left_out else []
        lines = self.finding.fields()
        for outcome in get_args(Outcome):
            # Short of a refutation, a wrong answer is a miss that delta allows.
            if outcome != "right" and (outcome != "wrong" or self.verdict == "refuted"):
                names = [family for family, seen in self.families.items() if outcome in seen]
                if names and (outcome, names) != (self.finding.outcome, [self.finding.family]):
                    lines.append(("overall", f"{outcome} in {', '.join(names)}"))
        return lines


def truth_in_words(interval: Answer) -> str:
    """An exact value in full; else both bounds, rounded outwards if they are long."""
    if interval.exact:
        return text(interval.lower)
    if brief(interval.upper) == text(interval.upper):
        return f"from {text(interval.lower)} to {text(interval.upper)}"
    return f"from {scientific(interval.lower)} to {scientific(interval.upper, round_up=True)}"

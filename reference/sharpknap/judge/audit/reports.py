"""What an audit returns, as data and in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

from sharpknap.judge.audit.coverage import Climb, Coverage
from sharpknap.judge.audit.findings import Finding
from sharpknap.judge.audit.trials import Outcome
from sharpknap.judge.claims import Verdict
from sharpknap.model.notation import text
from sharpknap.model.problems import Problem


@dataclass(frozen=True)
class AuditReport:
    """The `verdict` on a program, its `reason`, and the most telling `finding` if it did not pass.

    `families` counts the outcomes in each family; one that the limits left out has none. If the
    verdict is `holds`, the report is true, so `assert audit(...)` does what it seems to; it then
    says what was `covered`, and has `advice` on what to try next.
    """

    verdict: Verdict
    reason: str
    kind: str
    seed: int
    families: Mapping[str, Mapping[str, int]] = field(repr=False)
    finding: Finding | None = None
    ladders: Mapping[str, Climb] = field(default_factory=dict, repr=False)
    covered: Coverage | None = None
    advice: str | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __str__(self) -> str:
        fields = (f"  {label:<12}{value}" for label, value in self.fields())
        return "\n".join([f"{self.verdict}: {self.reason}", *fields])

    @property
    def cases(self) -> int:
        """The number of cases that were run, not counting the ladders and the shrinking."""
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
            "ladders": {ladder: climb.to_json() for ladder, climb in self.ladders.items()},
            **({} if self.covered is None else {"covered": self.covered.to_json()}),
            **({} if self.advice is None else {"next": self.advice}),
        }

    def fields(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        if self.finding is None:
            return self._reach()
        lines = self.finding.fields()
        for outcome in get_args(Outcome):
            # Short of a refutation, a wrong answer is a miss that delta allows.
            if outcome != "right" and (outcome != "wrong" or self.verdict == "refuted"):
                names = [family for family, seen in self.families.items() if outcome in seen]
                if names and (outcome, names) != (self.finding.outcome, [self.finding.family]):
                    lines.append(("overall", f"{outcome} in {', '.join(names)}"))
        return lines

    def _reach(self) -> list[tuple[str, str]]:
        climbs = self.ladders.items()
        left_out = [family for family, outcomes in self.families.items() if not outcomes]
        left_out += [ladder for ladder, climb in climbs if not climb.outcomes and not climb.stopped]
        lines = [("covered", str(self.covered or ""))]
        lines += [("stopped", f"{name} {climb.stopped}") for name, climb in climbs if climb.stopped]
        lines += [("not tried", ", ".join(left_out)), ("try next", self.advice or "")]
        return [(label, value) for label, value in lines if value]

"""One case put to a counter, and what came of it."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from sharpknap.judge.audit.counters import Counter, NoClaim
from sharpknap.judge.audit.families import Case
from sharpknap.judge.claims import Tolerance, Verdict
from sharpknap.judge.verification import judge
from sharpknap.methods.request import meter_for
from sharpknap.model.answers import Answer
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq

Outcome: TypeAlias = Literal[
    "wrong", "crash", "unreadable", "timeout", "unfinished", "undecided", "right"
]
"""From the most telling to the least."""

_OUTCOMES: dict[Verdict, Outcome] = {"holds": "right", "refuted": "wrong", "undecided": "undecided"}


@dataclass(frozen=True)
class Trial:
    """`claims` has one entry, or one for each problem of a relation that they break together."""

    case: Case
    outcome: Outcome
    reason: str = ""
    claims: tuple[str, ...] = ()
    interval: Answer | None = None
    output: str = ""


@dataclass(frozen=True)
class Examiner:
    """Runs a counter and judges what it says, within limits on the work for each claim."""

    counter: Counter
    tolerance: Tolerance
    max_work: mpq
    max_memory: int | str | None

    def examine(self, case: Case) -> Trial:
        """The outcome for a case. A problem of a relation that fails alone is reported alone."""
        identity, claims, trials = case.identity(), [], []
        for problem in case.problems():
            part = replace(case, problem=problem, related=False)
            claim = self.counter.run(part.problem, part.seed)
            if isinstance(claim, NoClaim):
                return Trial(part, claim.outcome, claim.reason, output=claim.output)
            meter = meter_for(self.max_work, self.max_memory)
            judged = judge(part.problem, claim, self.tolerance, meter)
            outcome = _OUTCOMES[judged.verdict]
            trial = Trial(part, outcome, judged.reason, (judged.claim,), judged.interval)
            if outcome == "wrong":
                return trial
            claims.append(claim)
            trials.append(trial)
        if identity is not None and not identity.allows(claims, self.tolerance):
            return Trial(case, "wrong", identity.statement, tuple(map(str, claims)))
        return next((trial for trial in trials if trial.outcome != "right"), trials[0])

    def attempt(self, case: Case) -> Trial | InputError:
        """For a worker: a command that cannot be started is told apart from a lost worker."""
        try:
            return self.examine(case)
        except InputError as error:
            return error

"""A problem on which a counter or sampler did not pass, as data and in words."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sharpknap.formats.files import write_atomically
from sharpknap.formats.found import plural
from sharpknap.formats.json_problems import problem_to_json
from sharpknap.formats.writing import dumps, suffix
from sharpknap.judge.audit.programs import Program, Run
from sharpknap.judge.audit.trials import Outcome, Trial
from sharpknap.judge.cases.measures import items_in
from sharpknap.judge.reasons import shortened, truth_in_words
from sharpknap.model.answers import Answer
from sharpknap.model.errors import InputError
from sharpknap.model.problems import Problem

_LONG_PROBLEM = 300
"""Characters. A longer problem is not shown."""


@dataclass(frozen=True)
class Finding:
    """A problem that was not passed, and one line that will `reproduce` the run.

    `interval` holds the truth. The `claim` is in the unit of the answer, and was `printed` so. If a
    relation is broken, `related` lists its other problems with their claims. `files` are where the
    problems were saved, if they are large.
    """

    outcome: Outcome
    family: str
    problem: Problem
    reason: str
    reproduce: str
    claim: str | None = None
    interval: Answer | None = None
    related: tuple[tuple[Problem, str], ...] = ()
    output: str = ""
    printed: str | None = None
    ratio: str | None = None
    files: tuple[str, ...] = ()

    def to_json(self) -> dict[str, object]:
        """The keys that a finding adds to `audit --json`."""
        bounds = {} if self.interval is None else self.interval.to_json()
        related = [{"problem": problem_to_json(p), "claim": claim} for p, claim in self.related]
        fields: dict[str, object] = {
            "outcome": self.outcome,
            "family": self.family,
            "problem": problem_to_json(self.problem),
            "files": list(self.files),
            "claim": self.claim,
            "printed": self.printed if self.printed != self.claim else None,
            "lower": bounds.get("lower"),
            "upper": bounds.get("upper"),
            "ratio": self.ratio,
            "related": related,
            "cause": self.reason,
            "output": self.output,
            "reproduce": self.reproduce,
        }
        return {key: value for key, value in fields.items() if value}

    def fields(self) -> list[tuple[str, str]]:
        """Labelled lines for people."""
        lines, is_long = [("family", self.family)], _is_long(self.problem)
        claims = ((self.problem, self.printed or self.claim), *self.related)
        for k, (problem, claim) in enumerate(claims):
            place = self.files[k] if self.files else "the report's finding"
            summary = f"{plural(items_in(problem), 'item')}, in {place}"
            lines.append(("problem", summary if is_long else json.dumps(problem_to_json(problem))))
            lines += [] if claim is None else [("claim", shortened(claim))]
        lines += [] if self.interval is None else [("truth", truth_in_words(self.interval))]
        lines += [] if self.ratio is None else [("claim/truth", self.ratio)]
        lines.append((self.outcome, self.reason))
        lines += [("output" * (k == 0), said) for k, said in enumerate(self.output.splitlines())]
        return lines + [("reproduce", self.reproduce)] * (bool(self.files) or not is_long)


def finding_of(trial: Trial, program: Program, folder: Path | None) -> Finding:
    """Large problems are saved in `folder`. If that fails, the finding still holds them."""
    case, judged = trial.case, trial.judged
    problems, files = [case.problem, *(problem for problem, _ in trial.related)], list[str]()
    if folder is not None and _is_long(case.problem):
        with suppress(InputError):
            files = [_saved(problem, program.input_format, folder) for problem in problems]
    lines = (
        program.reproduction(Run(problem, case.seed, trial.draws), files[k] if files else None)
        for k, problem in enumerate(problems)
    )
    return Finding(
        outcome=trial.outcome,
        family=case.family,
        problem=case.problem,
        reason=trial.reason,
        reproduce="; ".join(lines),
        claim=None if judged is None else judged.claim,
        interval=None if judged is None else trial.interval,
        related=trial.related,
        output=trial.output,
        printed=None if judged is None else judged.printed,
        ratio=None if judged is None else judged.ratio,
        files=tuple(files),
    )


def _is_long(problem: Problem) -> bool:
    return items_in(problem) > _LONG_PROBLEM or len(dumps(problem)) > _LONG_PROBLEM


def _saved(problem: Problem, input_format: str, folder: Path) -> str:
    """The name comes from the content, so no other file is ever overwritten."""
    content = dumps(problem, input_format)
    digest = hashlib.sha256(content.encode()).hexdigest()[:10]
    path = folder / f"counterexample-{digest}{suffix(input_format)}"
    write_atomically(path, content)
    return str(path)

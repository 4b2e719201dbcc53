"""Writing a suite of test vectors. docs/vectors.md describes the format."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.resources import files
from itertools import islice

from sharpknap.formats.json_problems import problem_to_json
from sharpknap.judge.audit.draws import Kind, Sizes
from sharpknap.judge.audit.families import FAULTS, cases_of, chosen_families
from sharpknap.methods.exact import counters
from sharpknap.model.errors import InputError, LemmaViolation
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Meter, Progress
from sharpknap.model.notation import text
from sharpknap.model.problems import Problem

VERSION = 1
SCHEMA_FILE = f"sharpknap-vectors-v{VERSION}.schema.json"
DEFAULT_CASES = 5

_NEEDED_STEPS = 2 * STEPS_PER_SECOND
"""The work that each of the first two methods may take."""
_SPARE_STEPS = STEPS_PER_SECOND // 200
"""Further methods confirm a count only if they are this cheap."""


def schema() -> str:
    """The JSON Schema of a suite, with that of a file of answers as `$defs/answers`."""
    return files(__package__).joinpath(SCHEMA_FILE).read_text(encoding="utf-8")


def suite(
    kinds: Sequence[Kind], cases: int, seed: int, sizes: Sizes, progress: Progress | None = None
) -> str:
    """Up to `cases` cases of each family, one a line. The same arguments give the same bytes."""
    # A relation only restates a small problem, whose count a vector gives anyway.
    wanted = [(k, f) for k in kinds for f in chosen_families(k, None, large=False, related=False)]
    wanted += [("table", "big-counts")] if "table" in kinds else []
    seen: set[Problem] = set()
    lines, flags = [], {}
    for done, (kind, family) in enumerate(wanted):
        if progress is not None:
            progress("confirming counts", done, len(wanted))
        for case in islice(cases_of(kind, family, seed, sizes, seen), cases):
            lines.append(f"    {json.dumps(_vector(kind, family, case.problem))}")
            flags[family] = FAULTS[family]
    if not lines:
        raise InputError("there is no case within --cases, --max-items and --max-bits")
    head = {"schema": SCHEMA_FILE, "version": VERSION, "seed": text(seed), "flags": flags}
    opening = json.dumps(head, indent=2).removesuffix("\n}")
    return opening + ',\n  "cases": [\n' + ",\n".join(lines) + "\n  ]\n}\n"


def _vector(kind: Kind, family: str, problem: Problem) -> dict[str, object]:
    stated = {key: _as_text(value) for key, value in problem_to_json(problem).items()}
    # With the problem in its id, answers to another suite cannot be mistaken for wrong ones.
    digest = hashlib.sha256(json.dumps(stated).encode()).hexdigest()[:10]
    values = dict(_exact_counts(problem))
    if len(values) < 2:
        raise LimitError(f"two exact counters do not finish {json.dumps(stated)}")
    if len(set(values.values())) > 1:
        raise LemmaViolation(
            f"exact counters disagree on {json.dumps(stated)}",
            lemma="exact-agreement",
            witness=values,
        )
    return {
        "id": f"{kind}/{family}/{digest}",
        "flags": [family],
        "problem": stated,
        "count": text(next(iter(values.values()))),
        "confirmed_by": sorted(values),
    }


def _exact_counts(problem: Problem) -> Iterator[tuple[str, mpq]]:
    finished = 0
    for counter in counters(problem):
        steps = _NEEDED_STEPS if finished < 2 else _SPARE_STEPS
        if finished < 2 or counter.cost.steps <= steps:
            with suppress(LimitError):
                yield counter.name, mpq(counter.execute(Meter(steps)))
                finished += 1


def _as_text(value: object) -> object:
    """Every number is a string, so that a reader in any language has one case to handle."""
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return text(value) if isinstance(value, int) else value

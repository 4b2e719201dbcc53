"""The options of an audit, and the cases that they choose."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from sharpknap.judge.cases import families, ladders
from sharpknap.judge.cases.draws import Kind, Scope
from sharpknap.judge.cases.families import MODERATE_ITEMS, Case
from sharpknap.judge.cases.relations import RELATIONS
from sharpknap.judge.claims import Reading
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import Number, natural, non_negative

DEFAULT_CASES, DEFAULT_SAMPLER_CASES, DEFAULT_LARGE_CASES = 160, 34, 12
DEFAULT_EFFORT = 500
"""Runs of the program on small problems that shrinking may take."""
MAX_CASES = 100_000
MAX_DELTA = mpq(9, 10)


class _SharedOptions(TypedDict, total=False):
    kind: Kind
    source: bool
    eps: Number
    cases: Number | None
    seed: Number
    families: Iterable[str] | None
    ladder: bool
    max_items: Number | None
    max_bits: Number | None
    large: Number | None
    input_format: str
    timeout: Number
    shrink_runs: Number
    witness_dir: str | os.PathLike[str] | None
    max_work: Number
    max_memory: int | str | None


class AuditOptions(_SharedOptions, total=False):
    """The keywords of `audit`, named as the options of the command line."""

    two_sided: bool
    delta: Number
    answer: Reading


class SamplerOptions(_SharedOptions, total=False):
    """The keywords of `audit_sampler`."""

    draws: Number


class AnyOptions(AuditOptions, SamplerOptions, total=False):
    """Those of either."""


@dataclass(frozen=True)
class Settings:
    """Which cases to run, how often a run may miss, and what to do with a failure."""

    sampler: bool
    scope: Scope
    families: tuple[str, ...]
    ladders: tuple[str, ...]
    cases: int
    seed: int
    delta: mpq
    shrink_runs: int
    witness_dir: Path | None

    @property
    def who(self) -> str:
        """The program, in a message."""
        return "the sampler" if self.sampler else "the counter"

    @property
    def is_quick(self) -> bool:
        """Whether a case takes next to no time."""
        return not self.sampler and self.scope.large is None

    def rungs(self, ladder: str) -> list[Case]:
        """A sampler's runs are long, so it gets every third rung, and not the highest."""
        if not self.sampler or ladder == "many-draws":
            return list(families.ladder_cases(self.scope, ladder, self.seed))
        cases = list(families.ladder_cases(self.scope, ladder, self.seed, MODERATE_ITEMS))
        return cases[1::3] or cases


def settings_for(options: AnyOptions, *, sampler: bool) -> Settings:
    """Read the arguments that choose the cases."""
    known = (SamplerOptions if sampler else AuditOptions).__annotations__
    for name in sorted(options.keys() - known.keys()):
        raise InputError(f"unknown option {name!r}; the options are {', '.join(known)}")
    scope = families.scope_for(
        options.get("kind", "knapsack"),
        options.get("max_items"),
        options.get("max_bits"),
        options.get("large"),
        options.get("source", False),
    )
    delta = non_negative(options.get("delta", 0), "delta")
    if delta > MAX_DELTA:
        raise InputError(f"must be at most {MAX_DELTA}, found {brief(delta)}", place="delta")
    if (asked := options.get("cases")) is None:
        small = DEFAULT_SAMPLER_CASES if sampler else DEFAULT_CASES
        asked = small if scope.large is None else DEFAULT_LARGE_CASES
    if not 1 <= (cases := natural(asked, "cases")) <= MAX_CASES:
        raise InputError(f"expected from 1 to {MAX_CASES:,}, found {brief(cases)}", place="cases")
    offered = _ladders(scope, options, sampler)
    # A relation takes several runs, so it would miss more often than delta.
    names = _names(scope, options.get("families"), offered, related=not (delta or sampler))
    folder = options.get("witness_dir")
    if folder is not None and not (isinstance(folder, str | os.PathLike) and Path(folder).is_dir()):
        raise InputError(f"expected a folder, found {quoted(str(folder))}", place="witness_dir")
    return Settings(
        sampler=sampler,
        scope=scope,
        families=tuple(name for name in names if name not in offered),
        ladders=tuple(name for name in names if name in offered),
        cases=cases,
        seed=natural(options.get("seed", 0), "seed"),
        delta=delta,
        shrink_runs=natural(options.get("shrink_runs", DEFAULT_EFFORT), "shrink_runs"),
        witness_dir=None if folder is None else Path(folder),
    )


def _ladders(scope: Scope, options: AnyOptions, sampler: bool) -> list[str]:
    if scope.large is not None or not options.get("ladder", True):
        return []
    # A counter of probabilities may well take sources too, and trying some can cost it nothing.
    tries_sources = (
        options.get("answer") == "probability"
        and options.get("input_format", "json") == "json"
        and scope.kind in ("knapsack", "multi")
        and not scope.source
    )
    return [*["many-draws"] * sampler, *["sources"] * tries_sources, *ladders.ladders_of(scope)]


def _names(
    scope: Scope, named: Iterable[str] | None, offered_ladders: list[str], *, related: bool
) -> list[str]:
    if named is None:
        return [*families.default_families(scope, related=related), *offered_ladders]
    offered = [name for name in families.families_of(scope) if related or name not in RELATIONS]
    offered += offered_ladders
    wanted = list(dict.fromkeys([named] if isinstance(named, str) else named))
    for name in wanted or [""]:
        if name not in offered:
            cause = f"expected one of {', '.join(offered)}, found {quoted(name)}"
            raise InputError(cause, place="family")
    return wanted

"""The LP format of CPLEX, which Gurobi, SCIP, HiGHS and GLPK also write.

Their readers turn every number into a double, so the text is parsed here.
"""

import re
from collections.abc import Iterable, Iterator

from sharpknap.formats.found import Found
from sharpknap.formats.linear.problems import found_in
from sharpknap.formats.linear.system import Row, System, commented_name, name_comment, system_of
from sharpknap.formats.lines import error_at, numbered_lines
from sharpknap.formats.lp_statements import RELATIONS, Tokens, bound, constraint, is_name
from sharpknap.formats.options import ReadOptions
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted, text
from sharpknap.model.problems import Problem

_SECTIONS = {
    "objective": r"(?:min|max)(?:imi[sz]e|imum)?(?:\s+multi-objectives)?",
    "constraints": r"subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints",
    "unsupported": r"semi-continuous|semis?|sos[12]?|user\s+cuts|general\s+constraints?|"
    r"genconstrs?|gencons|pwlobj|pwl|scenario",
    "bounds": r"bounds?",
    "binary": r"binary|binaries|bin",
    "general": r"generals?|gen|integers?",
    "end": r"end",
}
# A colon after the word makes it the label of a constraint, except in "Subject To:" and the like.
_KEYWORD = re.compile(
    r"\s*(?:"
    + "|".join(f"(?P<{section}>{words})" for section, words in _SECTIONS.items())
    + r")(?:(?<=[ \t]to)\s*:|(?=\s|$)(?!\s*:))",
    re.IGNORECASE,
)
_LINE_WIDTH = 100


def read(document: str, options: ReadOptions) -> list[Found]:
    """The constraints of the file, over every variable that it mentions."""
    system, notes = System(name=commented_name("\\", document)), []
    binaries: list[int] = []
    lower_stated: set[int] = set()
    for section, line, tokens in _sections(document):
        if section == "objective":
            notes += _objective(system, tokens)
        elif section == "constraints":
            while tokens.word:
                system.rows.append(constraint(system, tokens))
        elif section == "bounds":
            while tokens.word:
                lower_stated.update(bound(system, tokens))
        elif section in ("binary", "general"):
            listed = _integers(system, tokens)
            binaries += listed if section == "binary" else []
        elif tokens.word and section == "end":
            raise tokens.error(f"found {quoted(tokens.word)} after 'End'")
        elif tokens.word:
            raise error_at(
                line, "only linear constraints on binary and integer variables can be counted"
            )
    _settle_bounds(system, binaries, lower_stated)
    system.rows = [row for row in system.rows if (row.lower, row.upper) != (None, None)]
    return [found_in(system, notes)]


def write(problem: Problem) -> str:
    """The problem with whole numbers and an objective of zero."""
    system = system_of(problem, "lp")
    names = [variable.name for variable in system.variables]
    # The objective names every variable, which fixes their order for any reader.
    nothing = Row(dict.fromkeys(range(len(names)), 0), None, None)
    lines = [*name_comment("\\", system.name), "Minimize", *_wrapped("obj:", _sum(nothing, names))]
    lines.append("Subject To")
    for k, row in enumerate(system.rows, 1):
        relation, limit = row.comparison()
        lines += _wrapped(f"c{k}:", [*_sum(row, names), f"{relation} {text(limit)}"])
    if all(variable.upper == 1 for variable in system.variables):
        lines.append("Binaries")
    else:
        lines.append("Bounds")
        for v in system.variables:
            lines.append(f" 0 <= {v.name}" + ("" if v.upper is None else f" <= {text(v.upper)}"))
        lines.append("Generals")
    return "\n".join([*lines, *_wrapped(names[0], names[1:]), "End"]) + "\n"


def _sections(document: str) -> Iterator[tuple[str, int, Tokens]]:
    """Each section's kind, first line and tokens. The last one is `End`."""
    sections: list[tuple[str, int, list[tuple[int, str]]]] = []
    for number, whole_line in numbered_lines(document):
        line = whole_line.partition("\\")[0]
        ended = sections and sections[-1][0] == "end"
        if not ended and (keyword := _KEYWORD.match(line)):
            sections.append((str(keyword.lastgroup), number, []))
            line = line[keyword.end() :]
        if line.strip():
            if not sections:
                raise error_at(number, "expected 'Minimize', 'Maximize' or 'Subject To'")
            sections[-1][2].append((number, line))
    if not sections or sections[-1][0] != "end":
        raise InputError("the file is cut short: expected 'End'", place="at the end")
    return ((section, number, Tokens(lines)) for section, number, lines in sections)


def _objective(system: System, tokens: Tokens) -> list[str]:
    """Only the objective's variables matter: one that occurs nowhere else still multiplies."""
    notes = ["objective ignored"] if tokens.word else []
    while tokens.word:
        line, word = tokens.line, tokens.take()
        if word in RELATIONS:
            raise error_at(line, "a relation in the objective; is 'Subject To' missing?")
        if tokens.word == ":":
            tokens.take()
        elif is_name(word):
            system.position(word, line)
    return notes


def _integers(system: System, tokens: Tokens) -> list[int]:
    positions = []
    while tokens.word:
        positions.append(tokens.variable(system))
        system.variables[positions[-1]].integer = True
    return positions


def _settle_bounds(system: System, binaries: list[int], lower_stated: set[int]) -> None:
    for i, variable in enumerate(system.variables):
        if _KEYWORD.fullmatch(variable.name):
            raise error_at(variable.line, f"{quoted(variable.name)} is a keyword, not a variable")
        if variable.upper is not None and variable.upper < 0 and i not in lower_stated:
            raise variable.negative_upper_bound()
    for variable in (system.variables[i] for i in binaries):
        variable.lower = 0 if variable.lower is None else max(variable.lower, 0)
        variable.upper = 1 if variable.upper is None else min(variable.upper, 1)


def _sum(row: Row, names: list[str]) -> list[str]:
    return [f"{'-' if a < 0 else '+'} {text(max(a, -a))} {names[i]}" for i, a in row.terms.items()]


def _wrapped(first: str, pieces: Iterable[str]) -> list[str]:
    """Some readers limit the length of a line. A piece is never split."""
    lines = [f" {first}"]
    for piece in pieces:
        if len(lines[-1]) + len(piece) >= _LINE_WIDTH:
            lines.append("  ")
        lines[-1] += f" {piece}"
    return lines

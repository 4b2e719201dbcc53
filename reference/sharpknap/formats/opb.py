"""OPB, the format of the pseudo-Boolean competitions, with the literal weights of PBCount.

The published readers come with solvers, and keep coefficients in machine words or doubles, so the
text is parsed here.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from sharpknap.formats import opb_comments
from sharpknap.formats.found import Found, plural
from sharpknap.formats.linear.problems import found_in
from sharpknap.formats.linear.system import (
    Row,
    System,
    Variable,
    commented_name,
    name_comment,
    system_of,
)
from sharpknap.formats.lines import Word, error_at, number_at, numbered_lines
from sharpknap.formats.opb_comments import Header
from sharpknap.formats.options import ReadOptions
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted, text
from sharpknap.model.numbers import Exact
from sharpknap.model.problems import Problem, Relation

_TOKEN = re.compile(r"[<>=!]+|;|\w+:|[^\s<>=!;*]+")
_LITERAL = re.compile(r"~?[A-Za-z_][\w\[\]{}^.,()]*+")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_RELATIONS: dict[str, Relation] = {">=": ">=", "<=": "<=", "=": "="}
_SIGNS = {"+": 1, "-": -1}


def read(document: str, options: ReadOptions) -> list[Found]:
    """The constraints of the file, over all the variables that it declares."""
    system, notes = System(name=commented_name("*", document)), []
    header = opb_comments.header(document)
    for statement in _statements(document):
        if header is None and options.format is None:
            _require_strict(statement)
        if statement[0][1].lower() in ("min:", "max:"):
            notes.append("objective ignored")
            for line, word in statement[1:]:
                if _LITERAL.fullmatch(word):
                    _position(system, line, word)
                elif word not in _SIGNS:
                    number_at(line, word)
        else:
            system.rows.append(_constraint(system, statement))
    if header is not None:
        notes += _compare_with_header(system.rows, header)
    if not system.rows and (header is None or header.constraints is None):
        raise InputError("holds no constraint, and no header that says '#constraint= 0'")
    numbered = all(_NUMBERED.fullmatch(variable.name) for variable in system.variables)
    notes += _settle_variables(system, header, numbered)
    numbered_bits = len(system.variables) if numbered else None
    opb_comments.refuse_projection(document, numbered_bits)
    system.source = opb_comments.literal_weights(document, numbered_bits)
    if system.source is not None:
        notes.append("literal weights read as a product source")
    return [found_in(system, notes)]


def write(problem: Problem) -> str:
    """The problem in the competitions' strict form: whole numbers, and only `>=` and `=`."""
    system = system_of(problem, "opb", weighted=True)
    if any(variable.upper != 1 for variable in system.variables):
        raise InputError("opb has only 0/1 variables")
    lines = [f"* #variable= {len(system.variables)} #constraint= {len(system.rows)}"]
    lines += name_comment("*", system.name) + opb_comments.weight_lines(system.source)
    for row in system.rows:
        relation, limit = row.comparison()
        sign = -1 if relation == "<=" else 1
        terms = (f"{'+' * (sign * a >= 0)}{text(sign * a)} x{i + 1}" for i, a in row.terms.items())
        lines.append(f"{' '.join(terms)} {relation.replace('<', '>')} {text(sign * limit)} ;")
    return "\n".join(lines) + "\n"


def _statements(document: str) -> Iterator[list[Word]]:
    statement: list[Word] = []
    for number, line in numbered_lines(document):
        if line.lstrip().startswith("*"):
            continue
        if re.search(r";\s*\*", line):
            raise error_at(number, "a comment needs a line of its own")
        for word in _TOKEN.findall(line):
            if word != ";":
                statement.append((number, word))
            elif statement:
                yield statement
                statement = []
    if statement:
        raise error_at(statement[0][0], "this statement has no closing ';': the file is cut short")


def _constraint(system: System, statement: list[Word]) -> Row:
    line, opening = statement[0]
    if opening.endswith(":") or opening.startswith("["):
        raise error_at(line, f"{quoted(opening)} is not supported: only hard constraints count")
    if len(statement) > 2 and statement[-2][1] in _SIGNS:
        statement = [*statement[:-2], (statement[-1][0], statement[-2][1] + statement[-1][1])]
    if len(statement) < 2 or statement[-2][1] not in _RELATIONS:
        raise error_at(line, "expected a constraint that ends in >=, <= or =, a number and ';'")
    limit = number_at(*statement[-1])
    terms: dict[int, Exact] = {}
    for coefficient, (at, literal) in _terms(statement[:-2]):
        if literal[0] == "~":  # a * (1 - x)
            limit, coefficient = limit - coefficient, -coefficient
        position = _position(system, at, literal)
        terms[position] = terms.get(position, 0) + coefficient
    return Row.comparing(terms, _RELATIONS[statement[-2][1]], limit, line)


def _terms(words: list[Word]) -> Iterator[tuple[Exact, Word]]:
    """Each coefficient with its literal. A sign may stand apart, and alone it stands for 1."""
    sign: int | None = 1
    coefficient: Exact | None = None
    for line, word in words:
        if _LITERAL.fullmatch(word):
            if sign is None and coefficient is None:
                raise error_at(
                    line, f"a product of literals, at {quoted(word)}, is not a linear constraint"
                )
            yield (sign or 1) * (1 if coefficient is None else coefficient), (line, word)
            sign = coefficient = None
        elif word in _RELATIONS:
            raise error_at(line, "a second relation in one constraint; is a ';' missing?")
        elif coefficient is not None:
            raise error_at(line, f"expected a variable, found {quoted(word)}")
        elif word in _SIGNS:
            sign = (sign or 1) * _SIGNS[word]
        else:
            coefficient = number_at(line, word)
    if words and (sign is not None or coefficient is not None):
        raise error_at(words[-1][0], f"expected a variable after {quoted(words[-1][1])}")


def _position(system: System, line: int, literal: str) -> int:
    name = literal.removeprefix("~")
    return system.position(name.lower() if name[0] == "X" and name[1:].isdigit() else name, line)


def _compare_with_header(rows: list[Row], header: Header) -> list[str]:
    """Refuse a file with fewer constraints than it announces, which was probably cut short."""
    if header.constraints in (None, len(rows)):
        return []
    mismatch = f"announces {plural(header.constraints or 0, 'constraint')} and holds {len(rows):,}"
    inequalities = len(rows) + sum(row.lower == row.upper for row in rows)
    if header.constraints == inequalities and not header.counts_equalities:
        return [f"the file {mismatch}, which agrees if an equality counts as two"]
    if len(rows) > (header.constraints or 0):
        return [f"the file {mismatch}; all are read"]
    raise error_at(header.line, f"the file {mismatch}, so it seems cut short")


def _settle_variables(system: System, header: Header | None, numbered: bool) -> list[str]:
    """Make the variables bits, in the order x1, x2, ..., and add those that are only declared."""
    used = len(system.variables)
    indices = [int(variable.name[1:]) for variable in system.variables] if numbered else []
    highest = max(indices, default=used)
    if header is None and highest > used:
        raise error_at(
            system.variables[indices.index(highest)].line,
            f"x{highest} is used but not every lower variable, and each unused one would double "
            "the count; say how many there are in a first line '* #variable= N'",
        )
    n = used if header is None else header.variables
    if header is not None and highest > n:
        raise error_at(header.line, f"declares {plural(n, 'variable')}, but uses {highest:,}")
    for row in system.rows if numbered else ():
        row.terms = {indices[i] - 1: a for i, a in row.terms.items()}
    system.variables = [Variable("bit", upper=1)] * n
    return [f"{plural(n - used, 'unused variable')} counted as free"] if n > used else []


def _require_strict(statement: list[Word]) -> None:
    """Without a header, loose terms may be lp_solve's, whose variables are not 0/1."""
    for (_, before), (line, word) in pairwise([(0, ""), *statement]):
        name = word.removeprefix("~").lower()
        loose = before in ("", *_SIGNS) or before.endswith(":") or not _NUMBERED.fullmatch(name)
        if loose and _LITERAL.fullmatch(word):
            raise error_at(
                line,
                f"at {quoted(word)}: OPB without a header has terms like '+1 x1', with variables "
                "x1, x2, ...; if all variables are 0/1, give --format opb",
            )

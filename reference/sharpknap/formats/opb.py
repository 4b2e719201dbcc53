"""OPB, the format of the pseudo-Boolean competitions, with the literal weights of PBCount.

The published readers come with solvers, and keep coefficients in machine words or doubles, so the
text is parsed here.
"""

import re
from collections.abc import Iterator
from typing import get_args

from sharpknap.formats import opb_comments
from sharpknap.formats.found import Found, plural
from sharpknap.formats.linear.problems import found_in
from sharpknap.formats.linear.system import (
    Row,
    System,
    Variable,
    commented_name,
    name_comment,
    require_modest_matrix,
    system_of,
)
from sharpknap.formats.linear.terms import NUMBER, Passage, Terms, term_pattern
from sharpknap.formats.lines import Line, error_at, number_at, size_at
from sharpknap.formats.opb_comments import Header
from sharpknap.formats.options import ReadOptions
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted, text
from sharpknap.model.problems import Problem, Relation

_LITERAL = r'~?(?:[A-Za-z_][\w\[\]{}^.,()]*+|"[^"\n]*+")'
_TERM = term_pattern(rf"{NUMBER}(?:/[0-9]++)?", _LITERAL)
_STATEMENT = re.compile(r'(?=\S)((?:[^;"]++|"[^"\n]*+"?)*+)(;?)')
_CONSTRAINT = re.compile(
    r'((?:[^<>=!"]++|"[^"\n]*+")*+)([<>!]?=|==|[<>])\s*+([-+]?)\s*+([^\s<>=]++)\s*+'
)
_NUMBERED = re.compile(r"(?:x(?:0|[1-9][0-9]{0,17})\n)*+|(?:X(?:0|[1-9][0-9]{0,17})\n)*+")
_RELATIONS: dict[str, Relation] = {**{r: r for r in get_args(Relation)}, "==": "="}
_IN_ASCII = {
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": "!=",
    "\N{MINUS SIGN}": "-",
    "\N{TILDE OPERATOR}": "~",
    "\N{SMALL TILDE}": "~",
    "*": " ",
}


def read(document: str, options: ReadOptions) -> list[Found]:
    """The constraints of the file, over all the variables that it declares."""
    system, notes = System(name=commented_name("*", document)), []
    comments = opb_comments.comments(document)
    header = opb_comments.header(comments)
    projections = []
    for statement in _statements(document):
        keyword, _, body = statement.text.partition(":")
        kind, rest = keyword.lower(), Passage(body, statement.line)
        if not re.match(r"\w++:|\[", statement.text):
            system.rows.append(_constraint(system, statement))
            require_modest_matrix(len(system.rows), len(system.variables))
        elif kind in ("min", "max"):
            notes.append("objective ignored")
            names = Terms(rest, _TERM).names
            system.positions_of([name.removeprefix("~") for name in names if name], rest.line)
        elif kind in ("project", "preserved"):
            projections.append(Line(rest.line, rest.text.split()))
        elif kind != "models" or rest.text.strip().lower() not in ("count", "enumerate"):
            raise statement.error(
                f"{statement.found(0)} is not supported: only hard constraints count"
            )
    if header is not None:
        notes += _compare_with_header(system.rows, header)
    if not system.rows and (header is None or (header.constraints is None and not header.of_scip)):
        raise InputError("holds no constraint, and no header that says '#constraint= 0'")
    first = _first_index(system, header)
    if first is None:
        _refuse_two_spellings(system)
    notes += _settle_variables(system, header, first)
    n = len(system.variables)
    every = system.positions if first is None else (f"x{i + first}" for i in range(n))
    opb_comments.refuse_other_questions(comments, projections, every, n)
    system.source = opb_comments.literal_weights(comments, n if first == 1 else None)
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


def _statements(document: str) -> Iterator[Passage]:
    """What stands before each semicolon, without comments and in ASCII."""
    body = Passage(opb_comments.COMMENT.sub("\n", f"\n{document}"), 0)
    if comment := re.search(r";[ \t]*\*", body.text):
        raise body.error("a comment needs a line of its own", comment.start())
    size_at(1, body.text.count(";"), "constraints")
    for match, line in body.pieces(_STATEMENT):
        if not match[2]:
            raise error_at(line, "this statement has no closing ';': the file is cut short")
        statement = match[1]
        size_at(line, statement.count(" x"), "terms")
        for sign, plain in _IN_ASCII.items():
            statement = statement.replace(sign, plain)
        if statement:
            yield Passage(statement, line)


def _constraint(system: System, statement: Passage) -> Row:
    match = _CONSTRAINT.fullmatch(statement.text)
    if match is None:
        if len(re.findall("[<>=]+", statement.text)) > 1:
            raise statement.error("a second relation in one constraint; is a ';' missing?")
        raise statement.error("expected a constraint that ends in a relation, a number and ';'")
    if match[2] == "!=":
        raise statement.error("'!=' is not a linear constraint; add the counts for '<' and '>'")
    terms = Terms(Passage(match[1], statement.line), _TERM)
    if "" in terms.names:
        raise terms.error(terms.names.index(""), "expected a variable in each term")
    for k in range(1, len(terms.names)) if "" in terms.numbers else ():
        if not terms.signs[k] and not terms.numbers[k]:
            cause = (
                f"a product of literals, at {quoted(terms.names[k])}, is not a linear constraint"
            )
            raise terms.error(k, cause)
    names, coefficients = terms.names, terms.coefficients()
    limit = number_at(statement.line, match[3] + match[4])
    for k, name in enumerate(names) if "~" in match[1] else ():
        if name[0] == "~":  # a * (1 - x)
            names[k], limit, coefficients[k] = name[1:], limit - coefficients[k], -coefficients[k]
    row = system.terms(names, coefficients, statement.line)
    return Row.comparing(row, _RELATIONS[match[2]], limit, statement.line)


def _refuse_two_spellings(system: System) -> None:
    for name, position in system.positions.items():
        plain = name.strip('"') if name[0] == '"' else name.lower() if name[0] == "X" else None
        if plain in system.positions:
            cause = f"{quoted(name)} and {quoted(plain)} may be one variable or two; rename one"
            raise error_at(system.variables[position].line, cause)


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


def _first_index(system: System, header: Header | None) -> int | None:
    """1 if the variables are x1, x2, ..., 0 if there is an x0 too, and None for other names."""
    if not _NUMBERED.fullmatch("\n".join([*system.positions, ""])):
        return None
    first = int(not system.positions.keys() & {"x0", "X0"})
    if header is None or (first == 1 and not header.of_scip):
        return first
    # SCIP keeps the names that it was given, whatever their numbers.
    highest = max((int(name[1:]) for name in system.positions), default=0)
    return first if header.of_scip and highest - first < header.variables else None


def _settle_variables(system: System, header: Header | None, first: int | None) -> list[str]:
    """Make the variables bits, in the order of their numbers, and add those that are unused."""
    used = len(system.variables)
    places = [] if first is None else [int(name[1:]) - first for name in system.positions]
    needed = max(places, default=used - 1) + 1
    if header is None and needed > used:
        last = system.variables[places.index(needed - 1)]
        raise error_at(
            last.line,
            f"{last.name} is used but not every lower variable, and each unused one would double "
            "the count; say how many there are in a first line '* #variable= N'",
        )
    n = used if header is None else header.variables
    if header is not None and needed > n:
        raise error_at(header.line, f"declares {plural(n, 'variable')}, but uses {needed:,}")
    for row in system.rows if places != list(range(len(places))) else ():
        row.terms = {places[i]: a for i, a in row.terms.items()}
    system.variables = [Variable("bit", upper=1)] * n
    return [f"{plural(n - used, 'unused variable')} counted as free"] if n > used else []

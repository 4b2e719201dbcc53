"""The constraints and bounds of an LP file."""

import re
from collections.abc import Iterable

from sharpknap.formats.linear.system import Row, System, is_infinite_bound
from sharpknap.formats.lines import error_at, number_at
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted
from sharpknap.model.numbers import Exact
from sharpknap.model.problems import Relation

# The format has no strict inequality: "<" is another spelling of "<=".
RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("<=", "=<", "<"), "<="),
    **dict.fromkeys((">=", "=>", ">"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}

_TURNED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}
_TOKEN = re.compile(
    r"""
    [0-9.]++(?:[eE][+-]?[0-9]++)?
    | -> | [<>=]++
    | (?:[^\W0-9]|[!"\#$%&(?@`'{|~])(?:[^\s+\-*^<>=:\[\]]++|\[[^\s\[\]]*+\])*+
    | \S
    """,
    re.VERBOSE,
)
_NAME_START = re.compile(r"""[^\W0-9]|[!"#$%&(?@`'{|~]""")
_INFINITY = ("inf", "infinity")


class Tokens:
    """A section's tokens. `word` is the current one, `following` the next; "" is the end."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        self._rest = ((number, word) for number, line in lines for word in _TOKEN.findall(line))
        self.previous_line = self.line = self._following_line = 0
        self.word = self.following = ""
        self.take()
        self.take()

    def take(self) -> str:
        """The current token, moving on to the next."""
        taken, self.previous_line = self.word, self.line
        self.line, self.word = self._following_line, self.following
        self._following_line, self.following = next(self._rest, (self.line, ""))
        return taken

    def error(self, cause: str) -> InputError:
        """An error that names the current line."""
        return error_at(self.line, cause)

    def expected(self, wanted: str) -> InputError:
        """An error that says what should stand in place of the current token."""
        if self.word in ("[", "*", "^"):
            return self.error("a product of variables is not a linear constraint")
        if self.word == "->":
            return self.error("an indicator constraint is not a linear constraint")
        found = quoted(self.word) if self.word else "the end of the section"
        return self.error(f"expected {wanted}, found {found}")

    def variable(self, system: System) -> int:
        """Take a variable, and give its position."""
        if not is_name(self.word):
            raise self.expected("a variable")
        line = self.line
        return system.position(self.take(), line)

    def relation(self) -> Relation:
        """Take a relation."""
        if self.word not in RELATIONS:
            raise self.expected("<=, >= or =")
        return RELATIONS[self.take()]

    def sign(self) -> int:
        """Take any signs, and give their product."""
        sign = 1
        while self.word in ("+", "-"):
            sign *= -1 if self.take() == "-" else 1
        return sign

    def number(self) -> Exact:
        """Take a number without a sign."""
        if not _is_number(self.word):
            raise self.expected("a number")
        line = self.line
        return number_at(line, self.take())


def is_name(word: str) -> bool:
    """Whether a token can name a variable."""
    return _NAME_START.match(word) is not None


def constraint(system: System, tokens: Tokens) -> Row:
    """Take `label: terms <= number`, or a range `number <= terms <= number`."""
    line = tokens.line
    if tokens.following == ":":
        tokens.take()
        tokens.take()
    empty = tokens.word in RELATIONS
    terms, constant = _expression(system, tokens)
    relation = tokens.relation()
    if terms or empty:
        limit = _limit(tokens, relation)
        row = Row(terms, None, None, line)
        if limit is not None:
            row = Row.comparing(terms, relation, limit - constant, line)
    else:
        row = _range(system, tokens, constant, relation, line)
    # Otherwise "x <= 3 y" would end after the 3, and y would slip into the next constraint.
    if tokens.word and tokens.line == tokens.previous_line and tokens.following != ":":
        raise tokens.expected("the end of the line after the right side")
    return row


def bound(system: System, tokens: Tokens) -> list[int]:
    """Take `l <= x <= u`, either half of it, `x = v` or `x free`; list x if it sets l."""
    sides: list[tuple[Relation, Exact | None]] = []
    if not is_name(tokens.word) or tokens.word.lower() in _INFINITY:
        sign, size = _signed(tokens)
        relation = _TURNED[tokens.relation()]
        sides.append((relation, _finite(tokens, relation, sign, size)))
    position = tokens.variable(system)
    if not sides and tokens.word.lower() == "free":
        tokens.take()
        sides += [("<=", None), (">=", None)]
    elif not sides or tokens.word in RELATIONS:
        relation = tokens.relation()
        if sides and {relation, sides[0][0]} != {"<=", ">="}:
            raise tokens.error("the two relations of a bound must point the same way")
        sides.append((relation, _finite(tokens, relation, *_signed(tokens))))
    variable = system.variables[position]
    for relation, limit in sides:
        variable.lower = variable.lower if relation == "<=" else limit
        variable.upper = variable.upper if relation == ">=" else limit
    return [position for relation, _ in sides if relation != "<="]


def _expression(
    system: System, tokens: Tokens, *, after_relation: bool = False
) -> tuple[dict[int, Exact], Exact]:
    """Take a sum, as terms and a constant."""
    terms: dict[int, Exact] = {}
    constant: Exact = 0
    more = tokens.word not in RELATIONS
    while more:
        coefficient: Exact = tokens.sign()
        numbered = _is_number(tokens.word)
        if numbered:
            coefficient *= tokens.number()
            if after_relation and not terms and tokens.line != tokens.previous_line:
                return terms, constant + coefficient  # the next line is the next constraint
        if numbered and not is_name(tokens.word):
            constant += coefficient
        else:
            position = tokens.variable(system)
            terms[position] = terms.get(position, 0) + coefficient
        more = tokens.word in ("+", "-")
    return terms, constant


def _range(system: System, tokens: Tokens, left: Exact, relation: Relation, line: int) -> Row:
    terms, constant = _expression(system, tokens, after_relation=True)
    if not terms:  # "0 <= 5", as some programs write a row without variables
        return Row.comparing(terms, relation, constant - left, line)
    if tokens.relation() != relation or relation == "=":
        raise tokens.error("the two relations of a range must point the same way")
    right = _limit(tokens, relation)
    first, last = left - constant, None if right is None else right - constant
    return Row(terms, first, last, line) if relation == "<=" else Row(terms, last, first, line)


def _limit(tokens: Tokens, relation: Relation) -> Exact | None:
    """Take a right side. Only the word makes it infinite, since a capacity may be 1e30."""
    if _is_number(tokens.following if tokens.word in ("+", "-") else tokens.word):
        return tokens.sign() * tokens.number()
    return _finite(tokens, relation, *_signed(tokens))


def _signed(tokens: Tokens) -> tuple[int, Exact | None]:
    """Take a bound, as its sign and its size; None is infinite."""
    sign = tokens.sign()
    if is_infinite_bound(tokens.line, tokens.word):
        tokens.take()
        return sign, None
    return sign, tokens.number()


def _finite(tokens: Tokens, relation: Relation, sign: int, size: Exact | None) -> Exact | None:
    if size is None and relation != ("<=" if sign > 0 else ">="):
        raise error_at(tokens.previous_line, "nothing can meet this infinite bound")
    return None if size is None else sign * size


def _is_number(word: str) -> bool:
    return word != "" and word[0] in "0123456789."

"""The comments of an OPB file that change what is counted: sizes, weights and projections."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sharpknap.formats.decoding import line_at
from sharpknap.formats.lines import Line, error_at, number_at, numbered_lines, size_at
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import brief, quoted, text
from sharpknap.model.numbers import Exact, probability
from sharpknap.model.sources import ProductSource


class Header(NamedTuple):
    """What `* #variable= n #constraint= m` announces."""

    line: int
    variables: int
    constraints: int | None
    counts_equalities: bool


def header(document: str) -> Header | None:
    """The first comment that announces the number of variables."""
    comment = re.search(r"(?im)^[ \t]*\*[ \t]*#variable[ \t]*=.*", document)
    if comment is None:
        return None
    line = line_at(document, comment.start())
    sizes = dict(re.findall(r"#(\w+)\s*=\s*([^\s#]*)", comment[0].lower()))
    constraints = sizes.get("constraint")
    return Header(
        line,
        size_at(line, sizes["variable"], "variables"),
        None if constraints is None else size_at(line, constraints, "constraints"),
        "equal" in sizes,
    )


def refuse_projection(document: str, n: int | None) -> None:
    """Refuse `* p show` and `* ind` lines, unless they list all of x1 to xn and so do nothing.

    n is None if the variables have other names.
    """
    lines = list(_directives(document, r"(?:p\s+show|ind)\s+(?=x?[0-9])"))
    shown = {word.removeprefix("x") for line in lines for word in line.words}
    if lines and (n is None or any(str(i) not in shown for i in range(1, n + 1))):
        raise lines[0].error("a count projected on some of the variables is not a knapsack count")


def literal_weights(document: str, n: int | None) -> ProductSource | None:
    """The source that lines `* w literal weight` state. A literal left out has the remainder."""
    lines = list(_directives(document, r"(?:w|p\s+weight)\s+(?=[-~]?x?[0-9])"))
    if not lines:
        return None
    if n is None:
        raise lines[0].error("literal weights need variables that are named x1, x2, ...")
    weights: dict[Exact, dict[bool, mpq]] = {}
    last_line = {}
    for line in lines:
        if len(line.words) < 2 or line.words[2:] not in ([], ["0"]):
            raise line.error("expected '* w literal weight'")
        literal, weight = line.words[:2]
        i, positive = number_at(line.number, literal.lstrip("-~x")), literal[0] not in "-~"
        if not isinstance(i, int) or not 1 <= i <= n:
            raise line.error(f"a weight for {quoted(literal)}, which is not a literal of the file")
        if positive in weights.setdefault(i, {}):
            raise line.error(f"a second weight for the literal {quoted(literal)}")
        weights[i][positive] = probability(weight, f"line {line.number}")
        last_line[i] = line.number
    return ProductSource(
        _chance_of_one(f"x{i}", weights.get(i, {}), last_line.get(i, lines[0].number))
        for i in range(1, n + 1)
    )


def weight_lines(source: ProductSource | None) -> list[str]:
    """The comments that state a source. Both literals are given, so no reader has to guess."""
    return [
        f"* w {sign}{i} {_decimal(weight)}"
        for i, p in enumerate(() if source is None else source.p, 1)
        for sign, weight in (("", p), ("-", 1 - p))
    ]


def _directives(document: str, opening: str) -> Iterator[Line]:
    """The comments that begin with `opening`, without it."""
    pattern = re.compile(rf"\s*\*\s*{opening}", re.IGNORECASE)
    for number, line in numbered_lines(document):
        if match := pattern.match(line):
            yield Line(number, line[match.end() :].lower().split())


def _chance_of_one(name: str, weights: dict[bool, mpq], line: int) -> mpq:
    """Counters differ on what a missing weight is, except where it completes the other to 1."""
    total = sum(weights.values(), mpq(0))
    if not weights:
        cause = f"some variables have weights but {quoted(name)} has none; weigh all or none"
    elif len(weights) == 2 and total != 1:
        cause = f"the two weights of {quoted(name)} sum to {brief(total)}; a source needs 1"
    elif len(weights) == 1 and total == 1:
        cause = f"one literal of {quoted(name)} weighs 1, so the other may weigh 0 or 1; give both"
    else:
        return weights[True] if True in weights else 1 - weights[False]
    raise error_at(line, cause)


def _decimal(weight: mpq) -> str:
    """A weight as a decimal, since other programs would read 1/3 as 1."""
    places = weight.denominator.bit_length()
    scaled = weight * mpq(10) ** places
    if scaled.denominator != 1:
        raise InputError(f"opb has decimal weights, and {brief(weight)} is not a finite decimal")
    digits = text(scaled).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").removesuffix(".")

"""MPS files, in free or in fixed columns.

The solvers' readers turn every number into a double, so the text is parsed here. Where solvers
read the same file differently, it is refused.
"""

from collections.abc import Callable, Iterator

from sharpknap.formats.found import Found
from sharpknap.formats.linear.bounds import implied_uppers
from sharpknap.formats.linear.problems import found_in
from sharpknap.formats.linear.system import Row, System, Variable, is_infinite_bound
from sharpknap.formats.lines import Line, error_at, number_at, numbered_lines
from sharpknap.formats.options import ReadOptions
from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted
from sharpknap.model.numbers import Exact

_OF_THE_OBJECTIVE = ("OBJSENSE", "OBJSENCE", "OBJNAME", "QUADOBJ", "QMATRIX")
_UNSUPPORTED = (
    *("QCMATRIX", "QSECTION", "CSECTION", "SOS", "SETS", "INDICATORS"),
    *("GENCONS", "PWLOBJ", "USERCUTS", "SCENARIOS"),
)
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_FIXED_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49), (61, 72))
_VALUED_BOUNDS = ("UP", "LO", "FX", "LI", "UI")
_BARE_BOUNDS = ("FR", "MI", "PL", "BV")


def read(document: str, options: ReadOptions) -> list[Found]:
    """The constraints of the file, over all its columns."""
    try:
        model = _parsed(document, str.split)
    except InputError as error:
        # Only fixed columns allow a blank inside a name.
        try:
            model = _parsed(document, _fixed_fields)
        except InputError:
            raise error from None
    notes = ["objective ignored"] if "N" in model.kinds.values() else []
    system = model.finished()
    notes += _settle_unbounded_integers(system, model.unbounded_integers(), options)
    return [found_in(system, notes)]


class _Model:
    """The sections read so far. Each method takes one data line of the section it is named for."""

    def __init__(self) -> None:
        self.system = System()
        self.kinds: dict[str, str] = {}
        self._rows: dict[str, Row] = {}
        self._values: dict[str, dict[str, Exact]] = {"RHS": {}, "RANGES": {}}
        self._vectors: dict[str, str] = {}
        self._bounded: dict[str, set[int]] = {"lower": set(), "upper": set()}
        self._in_integers = False

    def rows(self, line: Line) -> None:
        if len(line.words) != 2 or line.words[0].upper() not in ("N", "L", "G", "E"):
            raise line.error("expected N, L, G or E and the name of a row")
        kind, name = line.words
        if name in self._rows:
            raise line.error(f"a second row named {quoted(name)}")
        self.kinds[name], self._rows[name] = kind.upper(), Row({}, None, None, line.number)

    def columns(self, line: Line) -> None:
        if len(line.words) == 3 and line.words[1].upper().strip("'") == "MARKER":
            marker = line.words[2].upper().strip("'")
            if marker not in ("INTORG", "INTEND"):
                raise line.error(f"the marker {quoted(marker)} is not supported")
            self._in_integers = marker == "INTORG"
            return
        position = self.system.position(line.words[0], line.number)
        self.system.variables[position].integer |= self._in_integers
        for name, value in self._pairs(line, line.words[1:]):
            if position in self._rows[name].terms:
                raise line.error(f"a second value for this column in row {quoted(name)}")
            self._rows[name].terms[position] = value

    def rhs(self, line: Line, section: str = "RHS") -> None:
        named = len(line.words) % 2
        self._require_one_vector(line, section, line.words[0] if named else "")
        for name, value in self._pairs(line, line.words[named:]):
            if name in self._values[section]:
                raise line.error(f"a second {section} value for row {quoted(name)}")
            self._values[section][name] = value

    def ranges(self, line: Line) -> None:
        self.rhs(line, "RANGES")

    def bounds(self, line: Line) -> None:
        kind, *rest = line.words
        kind = kind.upper()
        if kind not in _VALUED_BOUNDS + _BARE_BOUNDS:
            raise line.error(f"the bound type {quoted(kind)} is not supported")
        value = rest.pop() if rest and (kind in _VALUED_BOUNDS or len(rest) == 3) else ""
        if len(rest) not in (1, 2) or rest[-1] not in self.system.positions:
            raise line.error("expected a bound type, a name, a column of the file and a value")
        self._require_one_vector(line, "BOUNDS", rest[0] if len(rest) == 2 else "")
        position = self.system.positions[rest[-1]]
        variable = self.system.variables[position]
        variable.integer |= kind in ("BV", "LI", "UI")
        for side, limit in _sides(line, kind, value).items():
            if position in self._bounded[side] and getattr(variable, side) != limit:
                raise line.error(f"a second {side} bound for {quoted(variable.name)}")
            self._bounded[side].add(position)
            setattr(variable, side, limit)

    def finished(self) -> System:
        """The system, with each row's sides worked out from its kind, right side and range."""
        for name, row in self._rows.items():
            kind, limit = self.kinds[name], self._values["RHS"].get(name, 0)
            width = self._values["RANGES"].get(name)
            if kind == "E":
                row.lower, row.upper = sorted((limit, limit + (width or 0)))
            elif kind == "L":
                row.lower, row.upper = None if width is None else limit - max(width, -width), limit
            elif kind == "G":
                row.lower, row.upper = limit, None if width is None else limit + max(width, -width)
        self.system.rows = [row for name, row in self._rows.items() if self.kinds[name] != "N"]
        for i, variable in enumerate(self.system.variables):
            if i not in self._bounded["lower"] and (variable.upper or 0) < 0:
                raise variable.negative_upper_bound()
        return self.system

    def unbounded_integers(self) -> list[int]:
        """The integer columns that no line of BOUNDS mentions."""
        bounded = self._bounded["lower"] | self._bounded["upper"]
        return [i for i, v in enumerate(self.system.variables) if v.integer and i not in bounded]

    def _pairs(self, line: Line, words: list[str]) -> Iterator[tuple[str, Exact]]:
        if len(words) not in (2, 4):
            raise line.error("expected a name, then one or two pairs of a row and a value")
        for name, value in zip(words[::2], words[1::2], strict=True):
            if name not in self._rows:
                raise line.error(f"ROWS has no row named {quoted(name)}")
            yield name, number_at(line.number, value)

    def _require_one_vector(self, line: Line, section: str, name: str) -> None:
        if name and self._vectors.setdefault(section, name) != name:
            raise line.error(f"a second {section} vector, {quoted(name)}; keep the one to count")


def _parsed(document: str, split: Callable[[str], list[str]]) -> _Model:
    model, section = _Model(), ""
    readers: dict[str, Callable[[Line], None]] = {
        **dict.fromkeys(_OF_THE_OBJECTIVE, lambda _: None),
        **dict.fromkeys(("ROWS", "LAZYCONS"), model.rows),
        "COLUMNS": model.columns,
        "RHS": model.rhs,
        "RANGES": model.ranges,
        "BOUNDS": model.bounds,
    }
    for number, line in numbered_lines(document):
        words = line.split()
        if not words or words[0].startswith("*"):
            continue
        keyword = words[0].upper()
        if section == "ENDATA":
            raise error_at(number, f"found {quoted(words[0])} after ENDATA")
        if keyword in _UNSUPPORTED and (len(words) == 1 or not line[0].isspace()):
            raise error_at(number, f"{keyword} is not supported: only linear constraints count")
        if keyword == "NAME" and section in ("", "OBJSENSE"):
            model.system.name, section = " ".join(words[1:]) or None, keyword
        elif len(words) == 1 and (keyword in readers or keyword == "ENDATA"):
            section = keyword
        elif keyword in _OF_THE_OBJECTIVE and section in ("", "NAME"):
            section = "NAME"
        elif section in ("QUADOBJ", "QMATRIX") and len(words) != 3:
            raise error_at(number, f"the section {quoted(words[0])} is not supported")
        elif section in readers:
            readers[section](Line(number, _without_remark(split(line)) or [""]))
        else:
            raise error_at(number, f"expected NAME or ROWS, found {quoted(words[0])}")
    if section != "ENDATA":
        raise InputError("the file is cut short: expected ENDATA", place="at the end")
    return model


def _without_remark(words: list[str]) -> list[str]:
    """A dollar sign in place of the second pair of a line begins a remark."""
    return words[:3] if len(words) > 3 and words[3].startswith("$") else words


def _fixed_fields(line: str) -> list[str]:
    if any(line[start:end].strip() for start, end in _FIXED_GAPS):
        raise InputError("not in fixed columns")
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


def _sides(line: Line, kind: str, value: str) -> dict[str, Exact | None]:
    """The bounds that a line sets."""
    if kind in _BARE_BOUNDS:
        bare: dict[str, dict[str, Exact | None]] = {
            "FR": {"lower": None, "upper": None},
            "MI": {"lower": None},
            "PL": {"upper": None},
            "BV": {"lower": 0, "upper": 1},
        }
        return bare[kind]
    sides = {"U": ["upper"], "L": ["lower"], "F": ["lower", "upper"]}[kind[0]]
    if not is_infinite_bound(line.number, value):
        return dict.fromkeys(sides, number_at(line.number, value))
    if sides != (["lower"] if value.startswith("-") else ["upper"]):
        raise line.error("nothing can meet this infinite bound")
    return dict.fromkeys(sides)


def _settle_unbounded_integers(
    system: System, positions: list[int], options: ReadOptions
) -> list[str]:
    """Some solvers take an integer column without bounds as 0/1, and others as unbounded."""
    if not positions or options.integers == "unbounded":
        return []
    if options.integers is None:
        uppers = implied_uppers(system.variables, system.rows)
        for i in positions:
            if (upper := uppers[i]) is None or upper > 1:
                raise _open_range(system.variables[i])
    for i in positions:
        system.variables[i].upper = 1
    return ["integer columns without bounds are 0/1" + " by their rows" * (not options.integers)]


def _open_range(variable: Variable) -> InputError:
    return error_at(
        variable.line,
        f"the integer column {quoted(variable.name)} has no bounds, which solvers read in two "
        "ways; give --integers binary or --integers unbounded",
    )

"""What a caller may say about a file, beyond its content."""

from dataclasses import dataclass
from typing import Literal

from sharpknap.model.errors import InputError
from sharpknap.model.notation import quoted
from sharpknap.model.numbers import Number, exact

FORMATS = (
    "json",
    "pisinger",
    "pisinger_csv",
    "kplib",
    "jooken",
    "orlib",
    "opb",
    "latte",
    "lp",
    "mps",
    "items",
    "votes",
    "table",
)

CHOICES = {
    "format": FORMATS,
    "decimal": ("point", "comma"),
    "empty": ("zero",),
    "totals": ("drop", "keep"),
    "integers": ("binary", "unbounded"),
}

_OF_ANY_SHEET = ("column", "header", "decimal", "empty", "totals")
_TAKEN_BY = {
    "items": ("capacity", *_OF_ANY_SHEET),
    "votes": ("quota", *_OF_ANY_SHEET),
    "table": ("factors", "labels", *_OF_ANY_SHEET),
    "mps": ("integers",),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `load`, which are those of the command line. None leaves it to the file."""

    format: str | None = None
    instance: int | str | None = None
    capacity: Number | None = None
    quota: Number | None = None
    column: int | str | None = None
    factors: tuple[int | str, int | str] | None = None
    header: bool | None = None
    labels: bool | None = None
    totals: Literal["drop", "keep"] | None = None
    decimal: Literal["point", "comma"] | None = None
    empty: Literal["zero"] | None = None
    integers: Literal["binary", "unbounded"] | None = None

    def __post_init__(self) -> None:
        for option, value in self.given().items():
            if option in ("capacity", "quota"):
                exact(value, f"--{option}")
            elif option in CHOICES and value not in CHOICES[option]:
                raise InputError(
                    f"expected one of {', '.join(CHOICES[option])}, found {quoted(value)}",
                    place=f"--{option}",
                )
            elif option in ("header", "labels") and not isinstance(value, bool):
                raise InputError(f"expected True or False, found {quoted(value)}", place=option)
        if self.capacity is not None and self.quota is not None:
            raise InputError("give --capacity (at most) or --quota (at least), not both")
        pair = isinstance(self.factors, tuple | list) and len(self.factors) == 2
        if self.factors is not None and not pair:
            raise InputError("expected two columns, such as Hair,Eye", place="--factors")

    def given(self) -> dict[str, object]:
        """The options that are set."""
        return {option: value for option, value in vars(self).items() if value is not None}

    def list_format(self) -> str | None:
        """The format that a capacity or a quota calls for, if one is given."""
        if self.quota is not None:
            return "votes"
        return None if self.capacity is None else "items"

    def require_taken_by(self, format_name: str) -> None:
        """Refuse an option that this format would ignore."""
        for option in self.given():
            if option not in ("format", "instance", *_TAKEN_BY.get(format_name, ())):
                takers = " or ".join(name for name, taken in _TAKEN_BY.items() if option in taken)
                raise InputError(
                    f"--{option} is for the format {takers}, but this is read as {format_name}"
                )

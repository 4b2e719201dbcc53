"""The lists of which problems are made: reading them, and pairing them up."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import TypeVar, cast, overload

from sharpknap.model.errors import InputError, SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import MAX_ITEMS, MAX_PROBLEM_BITS, LimitError
from sharpknap.model.notation import bit_size, quoted
from sharpknap.model.numbers import exact

T = TypeVar("T")
U = TypeVar("U")
V = TypeVar("V")
N = TypeVar("N", bound=int | mpq)


@overload
def zipped(first: Iterable[T], second: Iterable[U], /) -> Iterator[tuple[T, U]]: ...
@overload
def zipped(
    first: Iterable[T], second: Iterable[U], third: Iterable[V], /
) -> Iterator[tuple[T, U, V]]: ...
@overload
def zipped(*lists: Iterable[T]) -> Iterator[tuple[T, ...]]: ...
def zipped(*lists: Iterable[object]) -> Iterator[tuple[object, ...]]:
    """`zip` for lists of equal length: a shorter one is an error, and never drops an item."""
    return zip(*lists, strict=True)


def elements(values: object, place: str) -> tuple[object, ...]:
    """The elements of anything list-like. Text, mappings and sets are not."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"expected a list, found {quoted(values)}", place=place)
    found = tuple(islice(values, MAX_ITEMS + 1))
    if len(found) > MAX_ITEMS:
        raise LimitError(f"past the limit of {MAX_ITEMS:,} items in a list", place=place)
    return found


def numbers(values: object, place: str, read: Callable[[object], N]) -> tuple[N, ...]:
    """Read a list of numbers with `read`; an error names the element."""
    listed = elements(values, place)
    if read is exact and set(map(type, listed)) <= {int}:  # the usual case, at C speed
        whole = cast(tuple[int, ...], listed)
        if len(whole) + sum(map(int.bit_length, whole)) > MAX_PROBLEM_BITS:
            raise too_many_bits(place)
        return cast(tuple[N, ...], whole)
    found: list[N] = []
    bits = 0
    for index, value in enumerate(listed):
        try:
            number = read(value)
        except SharpknapError as error:
            raise error.within(f"{place}[{index}]") from None
        bits += bit_size(number)
        if bits > MAX_PROBLEM_BITS:
            raise too_many_bits(place)
        found.append(number)
    return tuple(found)


def too_many_bits(place: str) -> LimitError:
    """The refusal of a list whose numbers are too large together."""
    return LimitError(
        f"past the limit of {MAX_PROBLEM_BITS >> 23} MiB for the numbers in one list", place=place
    )


def require_length(values: tuple[T, ...], length: int, place: str, reason: str) -> None:
    """Refuse a list of the wrong length; `reason` says why that length is expected."""
    if len(values) != length:
        raise InputError(f"has length {len(values)}, expected {length} ({reason})", place=place)


def optional_name(name: object) -> str | None:
    """Read a problem's name."""
    if name is None or isinstance(name, str):
        return name
    raise InputError(f"expected text, found {quoted(name)}", place="name")

"""The problems, kept exactly as they were stated. Building one validates it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from sharpknap.model.answers import Quantity
from sharpknap.model.bounds import read_bounds
from sharpknap.model.errors import InputError
from sharpknap.model.lists import elements, numbers, optional_name, require_length
from sharpknap.model.notation import quoted
from sharpknap.model.numbers import Exact, Number, exact, natural
from sharpknap.model.sources import ProductSource, Source, require_bits
from sharpknap.model.sums import Sum

Relation: TypeAlias = Literal["<=", ">=", "=", "<", ">"]


@dataclass(frozen=True, init=False)
class Knapsack:
    """The x in {0,1}^n with weights . x <= capacity, or in another `relation` to it.

    At most one of these changes the question: `bounds` counts integers 0 <= x_i <= u_i,
    `cardinality` counts only x with that many ones, and `source` asks for a probability.
    One bound serves all items, and a bound may be "unbounded" if the count stays finite.

    >>> Knapsack(weights=[3, "1/2"], capacity=2.5).weights
    (3, mpq(1,2))
    """

    weights: tuple[Exact, ...]
    capacity: Exact
    bounds: tuple[int, ...] | None
    relation: Relation
    cardinality: int | None
    source: Source | None
    name: str | None

    def __init__(
        self,
        weights: Iterable[Number],
        capacity: Number,
        *,
        bounds: Iterable[Number] | Number | None = None,
        relation: Relation = "<=",
        cardinality: Number | None = None,
        source: Source | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(relation, str) or relation not in get_args(Relation):
            raise InputError(
                f'expected "<=", ">=", "=", "<" or ">", found {quoted(relation)}', place="relation"
            )
        variants = {"bounds": bounds, "cardinality": cardinality, "source": source}
        given = [key for key, value in variants.items() if value is not None]
        if len(given) > 1:
            raise InputError(f"cannot be combined with {given[0]}", place=given[1])
        vars(self).update(
            weights=numbers(weights, "weights", exact),
            capacity=exact(capacity, "capacity"),
            bounds=None,
            relation=relation,
            cardinality=None if cardinality is None else natural(cardinality, "cardinality"),
            source=source,
            name=optional_name(name),
        )
        if bounds is not None:
            vars(self).update(bounds=read_bounds(bounds, self.weights, relation, self.capacity))
        if source is not None:
            require_bits(source, self.n)

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self.weights)

    @property
    def independent(self) -> bool:
        """Whether the source, if there is one, is a product."""
        return self.source is None or isinstance(self.source, ProductSource)

    @property
    def quantity(self) -> Quantity:
        """What is asked for."""
        return "count" if self.source is None else "probability"


@dataclass(frozen=True, init=False)
class MultiKnapsack:
    """The x in {0,1}^n with row . x <= capacity for every row of `weights`.

    With a product `source`, the question is their probability.
    """

    weights: tuple[tuple[Exact, ...], ...]
    capacities: tuple[Exact, ...]
    source: ProductSource | None
    name: str | None

    def __init__(
        self,
        weights: Iterable[Iterable[Number]],
        capacities: Iterable[Number],
        *,
        source: ProductSource | None = None,
        name: str | None = None,
    ) -> None:
        vars(self).update(
            weights=_matrix(weights),
            capacities=numbers(capacities, "capacities", exact),
            source=source,
            name=optional_name(name),
        )
        require_length(self.capacities, len(self.weights), "capacities", "one for each row")
        if source is not None:
            if not isinstance(source, ProductSource):
                raise InputError("several constraints take only a product source", place="source")
            require_bits(source, self.n)

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self.weights[0])

    @property
    def quantity(self) -> Quantity:
        """What is asked for."""
        return "count" if self.source is None else "probability"


@dataclass(frozen=True, init=False)
class Table:
    """The tables of non-negative integers with these row sums and column sums."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    name: str | None

    def __init__(
        self, rows: Iterable[Number], columns: Iterable[Number], *, name: str | None = None
    ) -> None:
        vars(self).update(
            rows=numbers(rows, "rows", natural),
            columns=numbers(columns, "columns", natural),
            name=optional_name(name),
        )

    @property
    def quantity(self) -> Quantity:
        """What is asked for."""
        return "count"


@dataclass(frozen=True, init=False)
class Halfspaces:
    """A function g(h_1, ..., h_k) to learn, where h_j(x) is weights[j] . x <= thresholds[j].

    `table` is the truth table of g, with h_1 as the high bit: "0001" is h_1 and h_2.
    """

    weights: tuple[tuple[Exact, ...], ...]
    thresholds: tuple[Exact, ...]
    table: str
    name: str | None

    def __init__(
        self,
        weights: Iterable[Iterable[Number]],
        thresholds: Iterable[Number],
        table: str,
        *,
        name: str | None = None,
    ) -> None:
        vars(self).update(
            weights=_matrix(weights),
            thresholds=numbers(thresholds, "thresholds", exact),
            table=table,
            name=optional_name(name),
        )
        k = len(self.weights)
        require_length(self.thresholds, k, "thresholds", "one for each row")
        if not isinstance(table, str) or len(table) != 1 << k or set(table) - {"0", "1"}:
            raise InputError(
                f"expected a string of 2^{k} zeros and ones, found {quoted(table)}", place="table"
            )

    @property
    def n(self) -> int:
        """The number of bits."""
        return len(self.weights[0])


Problem: TypeAlias = Knapsack | MultiKnapsack | Table | Sum
"""Anything that can be counted."""

Solution: TypeAlias = list[int] | list[list[int]] | list[Exact]
"""The values of the items, or a table as a list of rows."""


def require_problem(problem: object) -> Problem:
    """Refuse anything that cannot be counted, with a hint for the usual slips."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, Halfspaces):
        raise InputError("a function of halfspaces is learned, not counted: use learn")
    hint = "; load returns a list, so take one of its problems" * isinstance(problem, list)
    raise InputError(
        f"expected a Knapsack, MultiKnapsack, Table or Sum, found {quoted(problem)}{hint}"
    )


def _matrix(weights: object) -> tuple[tuple[Exact, ...], ...]:
    rows = tuple(
        numbers(row, f"weights[{j}]", exact) for j, row in enumerate(elements(weights, "weights"))
    )
    if not rows:
        raise InputError("needs at least one row", place="weights")
    for j, row in enumerate(rows):
        require_length(row, len(rows[0]), f"weights[{j}]", "as long as the first row")
    return rows

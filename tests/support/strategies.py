"""Small problems that brute force can count."""

from fractions import Fraction

from hypothesis import strategies as st

from sharpknap import (
    Item,
    Knapsack,
    LayeredSource,
    MarkovSource,
    MultiKnapsack,
    ProductSource,
    Sum,
    SymmetricSource,
    Table,
    mpq,
)

chances = st.sampled_from([Fraction(p) for p in ("1/2", "1/3", "9/10", "2/7", "1/20", "0", "1")])
coarse_etas = st.sampled_from([mpq(1), mpq(1, 2), mpq(1, 5), mpq(3)])
plain_weights = st.integers(1, 30) | st.integers(0, 6)
any_weights = plain_weights | st.integers(-20, 20) | st.fractions(-9, 9, max_denominator=6)
RELATIONS = ("<=", ">=", "=", "<", ">")


def lists_of(elements, n):
    return st.lists(elements, min_size=n, max_size=n)


@st.composite
def sources(draw, n):
    kind = draw(st.sampled_from(["product", "markov", "symmetric", "layers"]))
    if kind == "product":
        return ProductSource(draw(lists_of(chances, n)))
    if kind == "markov":
        return MarkovSource(*draw(lists_of(chances, 3)))
    if kind == "symmetric":
        shares = draw(lists_of(st.integers(0, 4), n + 1))
        shares[draw(st.integers(0, n))] += 1
        return SymmetricSource([Fraction(share, sum(shares)) for share in shares])
    state = st.tuples(chances, st.integers(0, 2), st.integers(0, 2))
    return LayeredSource(draw(lists_of(lists_of(state, 3), n)))


@st.composite
def capacity_for(draw, weights, bounds=None):
    """Mostly inside the range of the sums, where the count is neither nothing nor everything."""
    reaches = [a * u for a, u in zip(weights, bounds or [1] * len(weights), strict=True)]
    least, most = sum(min(r, 0) for r in reaches), sum(max(r, 0) for r in reaches)
    share = draw(st.sampled_from([5, 3, 4, 6, 2, 7, 8, 1, 0, 10]))
    return least + (most - least) * share // 10 + draw(st.sampled_from([0, 0, 1, -1]))


@st.composite
def knapsacks(draw, variant="bits", weights=any_weights, relations=RELATIONS, sizes=(0, 7)):
    """`variant` is bits, bounds, cardinality, source or product."""
    n = draw(st.integers(sizes[0], min(sizes[1], 4) if variant == "bounds" else sizes[1]))
    row, extra = draw(lists_of(weights, n)), {}
    if variant == "bounds":
        extra["bounds"] = draw(lists_of(st.sampled_from([3, 2, 5, 1, 0]), n))
    elif variant == "cardinality":
        extra["cardinality"] = draw(st.sampled_from([n // 2, *range(n + 2)]))
    elif variant == "source":
        extra["source"] = draw(sources(n))
    elif variant == "product":
        extra["source"] = ProductSource(draw(lists_of(chances, n)))
    capacity = draw(capacity_for(row, extra.get("bounds")))
    return Knapsack(row, capacity, relation=draw(st.sampled_from(relations)), **extra)


def plain_knapsacks(variant="bits", sizes=(3, 7)):
    """As the paper has them: whole weights and a capacity that are not negative."""
    found = knapsacks(variant, plain_weights, ("<=",), sizes)
    return found.filter(lambda problem: problem.capacity >= 0)


@st.composite
def multis(draw, weights=any_weights, weighted=False, sizes=(0, 6), rows=(1, 3)):
    n = draw(st.integers(*sizes))
    matrix = draw(st.lists(lists_of(weights, n), min_size=rows[0], max_size=rows[1]))
    source = ProductSource(draw(lists_of(chances, n))) if weighted else None
    return MultiKnapsack(matrix, [draw(capacity_for(row)) for row in matrix], source=source)


@st.composite
def tables(draw, shapes=((2, 3), (3, 3), (2, 2), (3, 2), (2, 4), (1, 3), (4, 4), (0, 0), (2, 0))):
    m, n = draw(st.sampled_from(shapes))
    entries = draw(lists_of(lists_of(st.integers(0, 1 if m * n > 9 else 3), n), m))
    return Table(list(map(sum, entries)), [sum(row[j] for row in entries) for j in range(n)])


ONE_SIDED = [("at_most",), ("at_least",), ("below",), ("above",)]
ANY_ENDS = [*ONE_SIDED, ("exactly",), ("at_least", "at_most"), ("above", "below")]


@st.composite
def sums(draw, ends=ANY_ENDS, values=any_weights):
    """With repeated values, masses of 0, and no copies now and then."""
    quantity, items = draw(st.sampled_from(["count", "probability", "weight"])), []
    for copies in draw(st.sampled_from([[1, 2], [1, 1, 1], [3], [2, 0, 1], [1], [2, 2], []])):
        listed = draw(st.lists(values, min_size=1, max_size=4))
        masses = draw(lists_of(chances, len(listed)))
        if quantity == "probability":
            masses = [(m + (k == 0)) / (sum(masses) + 1) for k, m in enumerate(masses)]
        items.append(Item(listed, None if quantity == "count" else masses, copies))
    totals = [
        sum(draw(st.sampled_from(item.values)) for item in items for _ in range(item.copies))
        + draw(st.sampled_from([0, 0, 1, mpq(-1, 2)]))
        for _ in range(2)
    ]
    return Sum(items, **dict(zip(draw(st.sampled_from(ends)), sorted(totals), strict=False)))


unbalanced_tables = st.builds(Table, *[st.lists(st.integers(0, 4), max_size=3)] * 2)

KINDS = {
    "bits": knapsacks(),
    "bounds": knapsacks("bounds"),
    "cardinality": knapsacks("cardinality"),
    "source": knapsacks("source"),
    "product": knapsacks("product"),
    "sum": sums(),
    "multi": multis(plain_weights),
    "mixed": multis(),
    "weighted multi": multis(weighted=True),
    "table": tables() | tables() | unbalanced_tables,
}

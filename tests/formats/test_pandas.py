"""What pandas writes is read as the data that it was given, at once or after fair questions."""

import io
from functools import partial
from random import Random

import pytest

from sharpknap.formats.reading import loads
from sharpknap.model.gmp import mpq
from tests.formats.samples import following_hints

pd = pytest.importorskip("pandas")

CASES = 150
WORDS = (["red", "tan", "grey", "pink"], ["no", "yes", "open", "lost"], ["A", "B", "C", "D"])
NUMBERS = (
    [0, 1, 2, 3],
    [1, 2, 3, 4],
    [10, 20, 40, 80],
    [100, 50, 20, 10],
    [2019, 2020, 2022, 2023],
    [202401, 202402, 202405, 202406],
    [2021.0, 2022.0, 2023.0, 2024.0],
    [0.5, 1.0, 2.5, 4.0],
)


def labels(random, n, kinds):
    chosen = random.choice(kinds)[:n]
    return chosen[::-1] if chosen[0] in (0, 1) and random.random() < 0.5 else chosen


def saved(random, frame, **layout):
    """As bytes, with either decimal mark and now and then as a workbook."""
    if random.random() < 0.1 and (layout.get("index", True) or frame.columns.nlevels == 1):
        stream = io.BytesIO()
        frame.to_excel(stream, **layout)
        return stream.getvalue()
    style = random.choice([{}, {}, {"sep": "\t"}, {"sep": ";", "decimal": ","}])
    return frame.to_csv(**layout, **style).encode()


def written_table(random, grid):
    """A file that holds this table, and the true answers to what may be asked about it."""
    m, n = len(grid), len(grid[0])
    name = random.choice(["dose", "mg", "treated", "ward"])
    index = pd.Index(labels(random, m, WORDS + NUMBERS), name=name)
    frame = pd.DataFrame(grid, index, labels(random, n, WORDS + NUMBERS))
    truths = {"header": True, "labels": True, "totals": "keep", "extras": "keep", "format": "table"}
    match random.choice(["plain", "index", "values", "default", "totals", "percent", "long"]):
        case "index":
            return saved(random, frame.reset_index()), truths | {"extras": "drop"}
        case "values":
            return saved(random, frame, index=False), truths | {"labels": False}
        case "default":
            has = {"header": random.random() < 0.7, "labels": random.random() < 0.5}
            bare = pd.DataFrame(grid)
            return saved(random, bare, header=has["header"], index=has["labels"]), truths | has
        case "totals":
            label, first = random.choice(["All", "Total", "Everyone"]), random.random() < 0.5
            frame.insert(0 if first else n, label, frame.sum(axis=1))
            parts = [frame, frame.sum().to_frame(label).T]
            frame = pd.concat(parts[::-1] if first else parts).rename_axis(name)
            truths["totals"] = "drop"
        case "percent":
            shares = (100 * frame.iloc[:, 0] / frame.sum(axis=1)).round().astype(int)
            frame[random.choice(["% first", "pct", "of all"])] = shares
            truths["extras"] = "drop"
        case "long":
            cells = frame.rename_axis(columns="outcome").stack()
            cells = cells.rename(random.choice([None, "n", "count", 2024]))
            truths = {"header": True, "totals": "keep", "factors": (1, 2)}
            return cells.to_csv().encode(), truths
    return saved(random, frame), truths


def only(content, **options):
    [problem] = loads(content, **options)
    return problem


def test_a_table_comes_back():
    random, unasked = Random(1), 0
    for _ in range(CASES):
        m, n, most = random.randint(2, 4), random.randint(2, 4), random.choice([30, 300, 3000])
        grid = [[random.randint(1, most) for _ in range(n)] for _ in range(m)]
        content, truths = written_table(random, grid)
        table, questions = following_hints(partial(only, content), truths)
        margins = tuple(map(sum, grid)), tuple(map(sum, zip(*grid, strict=True)))
        assert (table.rows, table.columns) == margins, content
        unasked += not questions
    assert unasked > CASES // 10


def written_list(random, weights):
    n, name = len(weights), random.choice(["weight", "kg", None, 2024, 202401, 2022.0])
    index = random.choice([None, ["ox", "hen", "elk", "cod", "yak", "bee"][:n]])
    series = pd.Series(weights, index, name=name).rename_axis(random.choice([None, "thing"]))
    if not isinstance(name, str):
        layout = {"index": random.random() < 0.5, "header": random.random() < 0.8}
        truths = {"header": layout["header"], "column": 1 + layout["index"]}
        return saved(random, series.to_frame(), **layout), truths
    name = random.choice([name, "price"])
    others = {key: random.sample(range(100, 999), n) for key in ("sku", "H", "ref", "value")}
    columns = [(name, weights), *((key, others[key]) for key in others if random.random() < 0.3)]
    columns += [("W", others["ref"])] * any(key == "H" for key, _ in columns)
    random.shuffle(columns)
    return saved(random, pd.DataFrame(dict(columns), index)), {"column": name}


def test_a_list_comes_back():
    random = Random(2)
    for _ in range(CASES):
        tenths = [random.randint(1, 400) for _ in range(random.randint(3, 6))]
        scale = random.choice([1, 10])
        content, truths = written_list(random, [a / 10 for a in tenths] if scale > 1 else tenths)
        truths |= {"totals": "keep", "format": "items"}
        if b"." not in content and scale > 1:
            truths["decimal"] = "comma"
        problem, _ = following_hints(partial(only, content), truths, capacity=9)
        assert problem.weights == tuple(mpq(a, scale) for a in tenths), content

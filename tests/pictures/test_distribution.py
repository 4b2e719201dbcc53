"""The picture of a sum's two tails."""

from math import comb, log10
from xml.etree import ElementTree

import pytest

from sharpknap import InputError, Item, Knapsack, Sum, mpq
from sharpknap.methods.request import Request
from sharpknap.pictures import show
from sharpknap.pictures.tails import tail_bounds
from tests.pictures.test_show import HOSTILE


@pytest.mark.parametrize(("n", "complete"), [(40, True), (1200, False)])
def test_both_bands_hold_the_true_tails(n, complete):
    tails = tail_bounds(Sum([Item([0, 2], copies=n)], at_least=2 * n - 10), Request(mpq(1, 10)))
    assert tails.complete == complete and tails.sums[-1] >= 2 * n - 10
    ways = [comb(n, k) for k in range(n + 1)]
    for t, below, above in zip(tails.sums, tails.at_most, tails.at_least, strict=True):
        for (least, most), part in ((below, ways[: t // 2 + 1]), (above, ways[t // 2 :])):
            assert least - 1e-9 <= log10(sum(part)) - n * log10(2) <= most + 1e-9 <= least + 0.1


@pytest.mark.parametrize(
    "problem",
    [
        Sum([Item(range(1, 7), copies=3)], above=4, at_most=9, name=HOSTILE),
        Sum([], name=HOSTILE),
        Sum([["-1e40", "1/3"], [0, "1e-30"]], exactly=0, name=HOSTILE),
        Knapsack([3, -5, 7], 1, relation="=", name=HOSTILE),
    ],
)
def test_it_is_drawn_within_the_page_and_the_name_stays_text(problem, tmp_path):
    assert show(problem, tmp_path / "p.svg", picture="distribution") == "distribution"
    root = ElementTree.parse(tmp_path / "p.svg").getroot()
    assert root[0].text.startswith("</text><script>")
    for axis, size in (("x", "width"), ("y", "height")):
        places = [
            float(v) for e in root for key, v in e.items() if key in (axis, f"{axis}1", f"{axis}2")
        ]
        assert min(places) >= 0 and max(places) <= float(root.get(size))


def test_a_sum_gets_its_distribution_by_default(tmp_path):
    pytest.importorskip("matplotlib")
    assert show(Sum([[0, 1], [0, 2]]), tmp_path / "p.png") == "distribution"
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="SVG or PNG"):
        show(Sum([[0, 1]]), tmp_path / "p.dot")

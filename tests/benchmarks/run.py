"""All benchmarks beside the peers, in one run: `python -m tests.benchmarks.run [--write]`.

Needs the extras `peers` and `plots`, Linux, and about ten minutes. `--write` puts the table and the
plot into docs/benchmarks.md.
"""

import re
import sys
from collections import Counter
from random import Random
from statistics import median

from sharpknap import Knapsack, MultiKnapsack, Table
from tests.benchmarks.measuring import PEER_SECONDS, measure, measure_peer, process, verdicts
from tests.support.paths import ROOT

SHARES = (2, 3, 10)
PEER_SIZES = (10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200)
OUR_SIZES = (30, 100, 300, 1000, 3000, 10_000)


def weights(n, bits, row=0):
    random = Random(f"{n} {bits} {row}")
    return [random.randrange(1, 2**bits) for _ in range(n)]


def bits_problem(n, share, bits=40):
    return Knapsack(weights(n, bits), sum(weights(n, bits)) // share)


def integer_problem(n, share):
    return Knapsack(weights(n, 20), sum(weights(n, 20)) * 10**6 // share, bounds=[10**6] * n)


def two_constraints(n, share):
    rows = [weights(n, 40, row) for row in (0, 1)]
    return MultiKnapsack(rows, [sum(row) // share for row in rows])


def table(m, n, digits):
    random = Random(f"{m} {n}")
    entries = [
        [random.randrange(10**digits // (2 * n), 10**digits // n) for _ in range(n)]
        for _ in range(m)
    ]
    return Table(list(map(sum, entries)), list(map(sum, zip(*entries, strict=True))))


def ladder(peer, share):
    """The peer's timings for growing n, up to and including the first that it does not finish."""
    timings = {}
    for n in PEER_SIZES:
        timings[n] = measure_peer(peer, bits_problem(n, share))
        if timings[n].bounds is None:
            break
    return timings


def faster(ours, theirs, factor=1):
    return ours.bounds is not None and ours.seconds <= factor * theirs.seconds


def zero_one_rows(share, curves):
    label, peer = f"capacity 1/{share}", ladder("ApproxMC", share)
    reach = max(n for n, timing in peer.items() if timing.bounds)
    ours = {
        n: measure("auto 1/10", bits_problem(n, share)) for n in sorted({*OUR_SIZES, 100 * reach})
    }
    curves["ApproxMC", share], curves["sharpknap", share] = peer, ours
    far, large, growth = ours[100 * reach], ours[10_000], ours[10_000].seconds / ours[1000].seconds
    yield (
        f"0/1, eps 1/10, {label}",
        f"n = {100 * reach:,}: {far}",
        f"ApproxMC, n = {reach}: {peer[reach]}; n = {max(peer)}: {peer[max(peer)]}",
        "100 times the items in 20 s",
        far.bounds is not None and far.seconds <= PEER_SECONDS,
    )
    yield (
        f"0/1, eps 1/10, {label}",
        f"n = 10,000: {large}; {growth:.0f} times n = 1,000 ({ours[1000].seconds:.2g} s)",
        "",
        "under 500 MB, at most 40 times",
        large.megabytes < 500 and growth <= 40,
    )
    fine, at_30 = (
        measure("auto 1/100", bits_problem(1000, share)),
        peer.get(30) or measure_peer("ApproxMC", bits_problem(30, share)),
    )
    yield (
        f"0/1, eps 1/100, {label}",
        f"n = 1,000: {fine}",
        f"ApproxMC at eps 1/10, n = 30: {at_30}",
        "faster",
        faster(fine, at_30),
    )
    sweep, paper = (measure(method, bits_problem(50, share)) for method in ("sweep", "paper"))
    gain = paper.seconds / sweep.seconds
    yield (
        f"`sweep`, n = 50, {label}",
        f"{sweep}; {gain:.0f} times as fast",
        f"`paper`: {paper}",
        "50 times",
        gain >= 50,
    )
    problem = bits_problem(1000, share, bits=10)
    exact, flint = measure("exact", problem), measure_peer("FLINT", problem)
    yield (
        f"exact, 10-bit, n = 1,000, {label}",
        str(exact),
        f"FLINT: {flint}",
        "no slower",
        faster(exact, flint),
    )


def other_rows():
    ours, latte = (
        measure("auto 1/10", integer_problem(200, 3)),
        measure_peer("LattE", integer_problem(5, 3)),
    )
    yield (
        "integer, eps 1/10, capacity 1/3",
        f"n = 200: {ours}",
        f"LattE, n = 5: {latte}",
        "faster",
        faster(ours, latte),
    )
    for share in SHARES:
        ours = measure("auto 1/10", two_constraints(100, share))
        peer = measure_peer("ApproxMC", two_constraints(30, share), 40)
        yield (
            f"two constraints, eps 1/10, capacity 1/{share}",
            f"n = 100: {ours}",
            f"ApproxMC, n = 30: {peer}",
            "faster",
            faster(ours, peer),
        )
    for m, n, digits, eps in [(4, 4, 8, "0"), (3, 8, 6, "1/10")]:
        ours, latte = (
            measure(f"command {eps}", table(m, n, digits)),
            measure_peer("LattE", table(m, n, digits)),
        )
        yield (
            f"{m} x {n} table, {digits} digits, eps {eps}",
            str(ours),
            f"LattE: {latte}",
            "within 3 times",
            faster(ours, latte, 3),
        )
    ours = median(measure("command 1/100", bits_problem(10, 3)).seconds for _ in range(7))
    bare = median(process([sys.executable, "-c", "import gmpy2"], 9)[0].seconds for _ in range(7))
    yield (
        "start-up, n = 10",
        f"{ours:.2g} s",
        f"`import gmpy2`: {bare:.2g} s",
        "within 4 times",
        ours <= 4 * bare,
    )


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    colours = {"sharpknap": "#1f6fb5", "ApproxMC": "#c2570c", "Ganak": "#4b8b3b"}
    for axes, share in zip(figure.subplots(1, 3, sharey=True), SHARES, strict=True):
        for name, colour in colours.items():
            timings = curves[name, share]
            axes.loglog(
                list(timings), [t.seconds for t in timings.values()], ".-", color=colour, label=name
            )
            stopped = [n for n, timing in timings.items() if timing.bounds is None]
            axes.loglog(stopped, [PEER_SECONDS] * len(stopped), "x", color=colour, markersize=9)
        axes.set(title=f"capacity 1/{share} of the total", xlabel="items")
    figure.axes[0].set_ylabel("CPU seconds")
    figure.axes[0].legend(frameon=False)
    figure.suptitle(
        "Random 40-bit weights at eps 1/10 (Ganak is exact); a cross was stopped at 20 s"
    )
    figure.savefig(path, dpi=110)


def write_figures(name, text):
    page = ROOT / "docs" / name
    marked = r"(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)"
    page.write_text(
        re.sub(marked, lambda _: text + "\n", page.read_text("utf-8"), flags=re.S), "utf-8"
    )


def main(write):
    curves = {("Ganak", share): ladder("Ganak", share) for share in SHARES}
    rows = sorted(row for share in SHARES for row in zero_one_rows(share, curves)) + list(
        other_rows()
    )
    lines = ["| Problem | sharpknap | Compared with | Target | Met |", "|---" * 5 + "|"]
    lines += [f"| {' | '.join(cells)} | {'yes' if met else '**no**'} |" for *cells, met in rows]
    given, agreed = (
        Counter(peer for peer, _ in verdicts),
        Counter(peer for peer, ok in verdicts if ok),
    )
    tally = ", ".join(f"{peer} {agreed[peer]} of {total}" for peer, total in sorted(given.items()))
    text = "\n".join([*lines, "", f"Answers of peers that agree with our interval: {tally}."])
    print(text)
    if write:
        write_figures("benchmarks.md", text)
        plot(curves, ROOT / "docs" / "images" / "benchmarks.png")
    return any(not ok for peer, ok in verdicts if peer != "ApproxMC")  # ApproxMC may miss, rarely


if __name__ == "__main__":
    sys.exit(main("--write" in sys.argv[1:]))

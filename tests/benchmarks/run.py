"""sharpknap beside its peers, in one run: `python -m tests.benchmarks.run [--write]`.

Needs the extras `peers` and `plots`, Linux, and about 15 minutes. Exits with 1 if an exact peer
disagrees with our interval. `--write` puts the tables and the plot into docs/benchmarks.md.
"""

import sys
from collections import Counter

from sharpknap import Item, ProductSource, Sum, mpq
from tests.benchmarks.measuring import measure, publish
from tests.benchmarks.problems import (
    bits_problem,
    chances,
    constraints,
    integer_problem,
    poisson_binomial,
    signed_rank,
    table,
)
from tests.support.paths import ROOT

PAGE, PEER_SECONDS = "benchmarks.md", 20
PEER_SIZES = (10, 15, 20, 25, 30, 40, 50, 60)
OUR_SIZES = (30, 100, 300, 1000, 10_000, 100_000, 1_000_000)
verdicts = Counter()


def peer(name, problem):
    """A peer's timing, with its answer held against our interval."""
    timing = measure(name, problem, PEER_SECONDS)
    if timing.bounds is not None:
        lower, upper = measure("auto 1/100", problem).bounds
        slack = mpq(11, 10) if name == "ApproxMC" else 1
        verdicts[name, lower / slack <= timing.bounds[0] <= upper * slack] += 1
    return timing


def ladder(name, make, sizes=PEER_SIZES):
    """A peer's timings for growing n, up to and including the first that it does not finish."""
    timings = {}
    for n in sizes:
        timings[n] = peer(name, make(n))
        if timings[n].bounds is None:
            break
    return timings


def reach(name, timings, unit="{:,} items"):
    done = [n for n, timing in timings.items() if timing.bounds]
    ends = [*done[-1:], *(n for n in timings if n not in done)]
    return f"{name}: " + "; ".join(f"{unit.format(n)}, {timings[n]}" for n in ends)


def counting_rows(curves):
    def row(label, eps, problem, others=""):
        timing = measure(f"auto {eps}", problem)
        return label, eps, f"{timing}, {timing.megabytes:.0f} MB", others

    yield row("0/1, 1,000 items", "1e-4", bits_problem(1000), reach("ApproxMC", curves["ApproxMC"]))
    yield row("0/1, 10,000 items", "1e-6", bits_problem(10_000), reach("Ganak", curves["Ganak"]))
    yield row("0/1, 100,000 items", "1e-30", bits_problem(100_000))
    yield row("0/1, 1,000,000 items", "1e-6", bits_problem(1_000_000))
    yield row("an equality, 100,000 items", "1e-30", bits_problem(100_000, relation="="))
    biased = bits_problem(10_000, source=ProductSource(chances(10_000)))
    yield row("a product source, 10,000 items", "1e-6", biased)
    yield row("2,000 of 5,000 items", "1e-4", bits_problem(5000, cardinality=2000))
    small = bits_problem(1000, bits=10)
    yield row("0/1, 1,000 items of 10 bits", "0", small, f"FLINT: {peer('FLINT', small)}")
    latte = reach("LattE", ladder("LattE", integer_problem, (4, 5, 6)))
    yield row("10,000 integers up to 10^6", "1e-6", integer_problem(10_000), latte)
    for share in (3, 10):
        others = reach(
            "ApproxMC", ladder("ApproxMC", lambda n, s=share: constraints(2, n, s), (20, 30, 40))
        )
        yield row(
            f"2 constraints at 1/{share}, 100 items", "1/10", constraints(2, 100, share), others
        )
    yield row("2 constraints, 1,000 items", "1/10", constraints(2, 1000))
    yield row("2 constraints, 100,000 items", "1/100", constraints(2, 100_000))
    yield row("3 constraints, 10,000 items", "1/10", constraints(3, 10_000))
    yield row("4 x 4 table", "0", table(4, 4, 8), f"LattE: {peer('LattE', table(4, 4, 8))}")
    for m, n, sizes in [(3, 1000, (6, 8, 10)), (4, 200, (5, 6, 7)), (5, 100, (5,))]:
        latte = reach("LattE", ladder("LattE", lambda k, m=m: table(m, k, 7), sizes), f"{m} x {{}}")
        yield row(f"{m} x {n:,} table", "1/100", table(m, n, 8), latte)


def tail_rows():
    trials = Sum([Item([0, 1], ["7/10", "3/10"], 30_000_000)], at_least=9_012_000)
    for label, problem, names in [
        (
            "Poisson-binomial, 2,000 trials, 2 deviations",
            poisson_binomial(2000, 2),
            ("SciPy", "fast-poibin", "FLINT"),
        ),
        ("the same, 10 deviations", poisson_binomial(2000, 10), ("SciPy", "fast-poibin", "FLINT")),
        (
            "the same, 100,000 trials",
            poisson_binomial(100_000, 10),
            ("SciPy", "fast-poibin", "FLINT"),
        ),
        ("binomial, 30,000,000 trials", trials, ("SciPy",)),
        ("signed ranks of 300 pairs", signed_rank(300, 10_000), ("FLINT",)),
    ]:
        ours = measure("auto 1e-9", problem)
        lower, upper = measure("auto 1e-18", problem).bounds
        for index, name in enumerate(names):
            theirs, ratio, error = measure(name, problem, PEER_SECONDS), "", ""
            if theirs.bounds is not None:
                miss = max(lower - theirs.bounds[0], theirs.bounds[0] - upper, 0) / upper
                ratio, error = (
                    f"{ours.seconds / theirs.seconds:.2g}",
                    f"{float(miss):.0e}" if miss else "none",
                )
                verdicts.update([(name, not miss)] * (name == "FLINT"))
            first = (label, f"{float(upper):.1e}", ours) if index == 0 else ("", "", "")
            yield *first, f"{name}: {theirs}", ratio, error


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for (name, timings), colour in zip(
        curves.items(), ("#c2570c", "#4b8b3b", "#1f6fb5"), strict=True
    ):
        axes.loglog(
            list(timings), [t.seconds for t in timings.values()], ".-", c=colour, label=name
        )
        stopped = [n for n, timing in timings.items() if timing.bounds is None]
        axes.loglog(stopped, [PEER_SECONDS] * len(stopped), "x", c=colour, markersize=9)
    title = "Random 40-bit weights at eps 1/10 (Ganak is exact); a cross was stopped"
    axes.set(title=title, xlabel="items", ylabel="CPU seconds")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    curves = {name: ladder(name, bits_problem) for name in ("ApproxMC", "Ganak")}
    curves["sharpknap"] = {n: measure("auto 1/10", bits_problem(n)) for n in OUR_SIZES}
    if "--write" in sys.argv[1:]:
        plot(curves, ROOT / "docs" / "images" / "benchmarks.png")
    heading = (
        "Problem",
        "Tail",
        "sharpknap",
        "Peer",
        "Our time over theirs",
        "Their relative error",
    )
    publish(PAGE, "tails", heading, list(tail_rows()))
    rows, names = list(counting_rows(curves)), sorted({name for name, _ in verdicts})
    tally = (f"{n} {verdicts[n, True]} of {verdicts[n, True] + verdicts[n, False]}" for n in names)
    closing = f"Answers of peers that agree with our interval: {', '.join(tally)}."
    publish(PAGE, "counts", ("Problem", "eps", "sharpknap", "Peers"), rows, closing)
    return any(verdicts[name, False] for name in names if name != "ApproxMC")  # which may miss


if __name__ == "__main__":
    sys.exit(main())

"""Section 6. Distances between restrictions are computed from truth tables, so n must be small."""

from functools import partial
from itertools import combinations

from sharpknap.model.answers import LemmaReport
from sharpknap.model.checks import consequence, outcome, skipped, violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.problems import Halfspaces
from sharpknap.paper.s2_programs import evaluate
from sharpknap.paper.s4_classes import HalfspaceProgram
from sharpknap.paper.s6_distances import bits_of
from sharpknap.paper.s6_learning import Fail, Learned
from sharpknap.paper.s6_representatives import (
    Representatives,
    TruthTable,
    function_of,
    halfspace_representatives,
    joint_representatives,
)

MAX_BITS = 14
"""Truth tables are written out up to this many bits."""


def check_representatives(
    f: TruthTable, sets: Representatives, eps: mpq, width: int, lemma: str = "6.1"
) -> None:
    """Definition 6.1: at most W prefixes of each length, and every prefix within eps of one."""
    for length in range(f.n + 1):
        kept = sets[length]
        if not 0 < len(kept) <= width:
            raise violation(lemma, "0 < |S^l| <= W", length=length, size=len(kept), width=width)
        for y in range(1 << length):
            if (distance := f.distance(length, y, f.nearest(length, y, kept))) > eps:
                claim = "that a representative lies within eps"
                raise violation(lemma, claim, prefix=bits_of(y, length), distance=distance, eps=eps)


def check_halfspace(f: TruthTable, sets: Representatives, eps: mpq) -> None:
    """Claim 6.5: the sets show a halfspace to be an (eps, ceil(1 / eps), n)-almost ROBP."""
    check_representatives(f, sets, eps, int(-(-1 // eps)), "6.5")


def check_composition(h: TruthTable, sets: Representatives, eps: mpq, width: int, k: int) -> None:
    """Claim 6.6: a function of k (eps, W, n)-almost ROBPs is a (2 k eps, W^k, n)-almost ROBP."""
    check_representatives(h, sets, 2 * k * eps, int(width**k), "6.6")


def check_no_fail(result: Learned | Fail, width: int) -> None:
    """Claim 6.3: the learner did not output FAIL, and no layer has more than W vertices."""
    if isinstance(result, Fail):
        raise violation("6.3", "that the learner does not FAIL", layer=result.layer, width=width)
    if result.program.width > width:
        raise violation("6.3", "width <= W", found=result.program.width, width=width)


def check_separated(f: TruthTable, learned: Learned, eps: mpq) -> None:
    """Claim 6.3, by its proof: no two vertices of a layer lie in one ball of radius eps."""
    for length, vertices in enumerate(learned.vertices):
        for (x, _), (y, _) in combinations(vertices, 2):
            if (distance := f.distance(length, x, y)) <= 2 * eps:
                prefixes = [bits_of(x, length), bits_of(y, length)]
                claim = "that vertices lie more than 2 eps apart"
                raise violation("6.3", claim, prefixes=prefixes, distance=distance, eps=eps)


def check_error(f: TruthTable, learned: Learned, eps: mpq) -> None:
    """Claim 6.4: d(M_x, f_x) <= 4 (n - i) eps at every vertex x of layer i, the start included."""
    accepted = [int(bit) for bit in learned.program.accept]
    for length in reversed(range(f.n + 1)):
        if length < f.n:
            half, edges = 1 << (f.n - length - 1), learned.program.layers[length]
            accepted = [accepted[zero] << half | accepted[one] for zero, one in edges]
        for (x, _), m_x in zipped(learned.vertices[length], accepted):
            distance = f.share(length, m_x ^ f.restrictions[length][x])
            if distance > (bound := 4 * (f.n - length) * eps):
                claim = "d(M_x, f_x) <= 4 (n - i) eps"
                raise violation(
                    "6.4", claim, prefix=bits_of(x, length), distance=distance, bound=bound
                )


def check_work(learned: Learned, samples: int) -> None:
    """Theorem 6.2: at most 2 n W^2 comparisons and 2 n W L + W queries (erratum F11).

    W is the width that was reached, which is no more than the width that was allowed.
    """
    n, width = learned.program.n, learned.program.width
    if learned.comparisons > (bound := 2 * n * width**2):
        raise violation(
            "6.2", "comparisons <= 2 n W^2", comparisons=learned.comparisons, bound=bound
        )
    if learned.queries > (bound := 2 * n * width * samples + width):
        raise violation("6.2", "queries <= 2 n W L + W", queries=learned.queries, bound=bound)


def report(
    halfspaces: Halfspaces, result: Learned | Fail, eps: mpq, width: int, samples: int
) -> list[LemmaReport]:
    """Theorem 1.5 and all of Section 6, for a run of the learner with these parameters."""
    no_fail = outcome("6.3", "the learner did not FAIL", lambda: check_no_fail(result, width))
    if isinstance(result, Fail):
        return [no_fail]
    work = outcome(
        "6.2", "comparisons and queries are within bounds", lambda: check_work(result, samples)
    )
    if halfspaces.n > MAX_BITS:
        reason = f"needs truth tables, which stop at {MAX_BITS} bits"
        return [
            work,
            no_fail,
            *(skipped(lemma, reason) for lemma in ("6.1", "6.4", "6.5", "6.6", "1.5")),
        ]
    k, h = len(halfspaces.weights), TruthTable(function_of(halfspaces), halfspaces.n)
    programs = list(map(HalfspaceProgram, halfspaces.weights, halfspaces.thresholds))
    tables = [TruthTable(partial(evaluate, program), halfspaces.n) for program in programs]
    each = eps / (2 * k)
    sets = [halfspace_representatives(program, each) for program in programs]
    joint, widest = joint_representatives(tables, sets), max(max(map(len, s)) for s in sets)
    reports = [
        outcome(
            "6.1",
            "the function is an (eps, W, n)-almost ROBP",
            lambda: check_representatives(h, joint, eps, width),
        ),
        work,
        outcome(
            "6.3",
            "the learner did not FAIL, and vertices lie more than 2 eps apart",
            lambda: check_no_fail(result, width),
            lambda: check_separated(h, result, eps),
        ),
        outcome(
            "6.4", "every vertex errs by at most 4 (n - i) eps", lambda: check_error(h, result, eps)
        ),
        outcome(
            "6.5",
            "each halfspace has few representatives",
            *(partial(check_halfspace, table, s, each) for table, s in zipped(tables, sets)),
        ),
        outcome(
            "6.6",
            "their combinations represent the function",
            lambda: check_composition(h, joint, each, widest, k),
        ),
    ]
    return [*reports, consequence("1.5", "the error is at most 4 n eps", reports, "6.3", "6.4")]

"""Section 4.1: Dyer's rounding, and the estimate for several constraints."""

from collections.abc import Sequence
from itertools import product

from sharpknap.lemmas import s2_preliminaries, s4_monotone
from sharpknap.lemmas.exhaustive import few_inputs, if_small
from sharpknap.model.answers import LemmaReport
from sharpknap.model.checks import combined, outcome, violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.rounding import RoundedProgram
from sharpknap.paper.s2_programs import BITS, Intersection, evaluate
from sharpknap.paper.s3_knapsack import KnapsackProgram
from sharpknap.paper.s4_dyer import AllKnapsacks, density
from sharpknap.paper.s4_multidimensional import DyerSource, JointCount, lower_bound


def check_dyer_weights(constraint: KnapsackProgram, relaxed: KnapsackProgram) -> None:
    """Theorem 4.3, item by item, for b >= 0: each weight is n^2 a / b rounded down, or too heavy.

    Rounding down gives containment. Losing less than 1 an item gives the density bound, as any
    point of the relaxed knapsack fits the true one once its heaviest item is taken out.
    """
    b, capacity = constraint.capacity, constraint.n**2
    if relaxed.capacity != capacity:
        raise violation("4.3", "that the capacity is n^2", capacity=relaxed.capacity)
    for item, (a, alpha) in enumerate(zipped(constraint.weights, relaxed.weights)):
        where = {"item": item, "weight": a, "rounded": alpha}
        if a > b:
            if alpha != capacity + 1:
                raise violation("4.3", "that an item too heavy stays so, by 1", **where)
        elif alpha * max(b, 1) > capacity * a:
            raise violation("4.3", "containment", **where)
        elif (alpha + 1) * max(b, 1) <= capacity * a:
            raise violation("4.3", "that rounding loses less than 1", **where)


def check_dyer_sets(
    constraints: Sequence[KnapsackProgram], relaxed: Sequence[KnapsackProgram]
) -> None:
    """Theorem 4.3, point by point: containment, and at most (n + 1)^k points for each solution."""
    n, solutions, points = constraints[0].n, 0, 0
    for x in product(BITS, repeat=n):
        meets = [evaluate(constraint, x) for constraint in constraints]
        meets_relaxed = [evaluate(constraint, x) for constraint in relaxed]
        for row, (before, after) in enumerate(zipped(meets, meets_relaxed)):
            if before > after:
                raise violation("4.3", "containment", constraint=row, point=x)
        solutions, points = solutions + all(meets), points + all(meets_relaxed)
    if points > (bound := density(n, len(constraints)) * solutions):
        raise violation("4.3", "points <= (n + 1)^k solutions", points=points, bound=bound)


def check_joint_count(lemma: str, count: JointCount) -> None:
    """All programs together accept no more than any one, and no less than a union bound says."""
    each, estimate = count.accepted_by_each, count.accepted_by_all
    least = count.support - sum(count.support - accepted for accepted in each)
    if not least <= estimate <= min([count.support, *each]):
        claim = "that the joint count agrees with the single ones"
        raise violation(lemma, claim, joint=estimate, single=list(each), support=count.support)


def check_enclosure(lemma: str, count: JointCount, lower: mpq, truth: int) -> None:
    """Theorem 1.2 and Theorem 1.4, given the true count: it lies between the bounds."""
    if not lower <= truth <= count.accepted_by_all:
        claim = "lower <= count <= estimate"
        raise violation(lemma, claim, lower=lower, count=truth, estimate=count.accepted_by_all)


def report(
    dyer: DyerSource,
    programs: Sequence[RoundedProgram[int]],
    constraints: Sequence[KnapsackProgram],
    eta: mpq,
    count: JointCount,
) -> list[LemmaReport]:
    """Every statement of Section 4, for the program of each constraint and their joint count."""
    n, small = dyer.source.n, few_inputs([1] * dyer.source.n)

    def dyer_weights() -> None:
        for constraint, relaxed in zipped(constraints, dyer.relaxed):
            check_dyer_weights(constraint, relaxed)

    def enclosure() -> None:
        truth = sum(evaluate(Intersection(constraints), x) for x in product(BITS, repeat=n))
        lower = lower_bound(count, n, eta, density(n, len(constraints)))
        check_enclosure("1.2", count, lower, truth)

    reports = [
        outcome(
            "2.4",
            "Dyer's source is uniform on the points of the rounded knapsacks",
            lambda: s2_preliminaries.check_uniform(AllKnapsacks(dyer.relaxed), dyer.source),
        ),
        outcome("4.3", "every weight is rounded down, by less than 1", dyer_weights),
        if_small(
            "4.3",
            small,
            "the rounded knapsacks hold every solution, and at most (n + 1)^k points for each",
            lambda: check_dyer_sets(constraints, dyer.relaxed),
        ),
    ]
    for program, constraint, accepted in zipped(programs, constraints, count.accepted_by_each):
        estimate = mpq(accepted, count.support)
        reports += s4_monotone.report(program, dyer.source, eta, estimate, constraint.capacity + 2)
    how = "the joint count agrees with the count of each program"
    reports.append(outcome("1.2", how, lambda: check_joint_count("1.2", count)))
    reports.append(if_small("1.2", small, "the bounds enclose the count", enclosure))
    return combined(reports)

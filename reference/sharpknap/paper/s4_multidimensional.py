"""Section 4.1: several knapsack constraints, each rounded under Dyer's source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sharpknap.model.checks import whole
from sharpknap.model.gmp import mpq, mpz
from sharpknap.paper import s4_monotone
from sharpknap.paper.rounding import RoundedProgram, eta_for
from sharpknap.paper.s2_programs import Intersection
from sharpknap.paper.s2_sources import SmallSpaceSource, probability_under, uniform_over
from sharpknap.paper.s3_knapsack import KnapsackProgram
from sharpknap.paper.s4_dyer import AllKnapsacks, dyer_rounding


@dataclass(frozen=True)
class DyerSource:
    """D, uniform on the `size` points of U that meet every one of the `relaxed` constraints."""

    relaxed: Sequence[KnapsackProgram]
    source: SmallSpaceSource
    size: mpz


@dataclass(frozen=True)
class JointCount:
    """Of `support` points, how many all the rounded programs accept, and how many each does."""

    support: mpz
    accepted_by_all: mpz
    accepted_by_each: Sequence[mpz]


def dyer_source(constraints: Sequence[KnapsackProgram]) -> DyerSource | None:
    """The source D of the proof of Theorem 1.2; `None` if U is empty, and so is the count."""
    relaxed = AllKnapsacks([dyer_rounding(constraint) for constraint in constraints])
    source = uniform_over(relaxed)
    if source is None:
        return None
    return DyerSource(relaxed.programs, source, mpz(source.support_sizes()[0][0]))


def joint_count(dyer: DyerSource, programs: Sequence[RoundedProgram[int]]) -> JointCount:
    """Theorem 1.2: the estimate is |U| Pr[every M_up accepts], by Claim 2.3."""
    each = [s4_monotone.estimate(program, dyer.source) for program in programs]
    joint = probability_under(Intersection(programs), dyer.source)
    return JointCount(dyer.size, whole(dyer.size * joint), [whole(dyer.size * p) for p in each])


def lower_bound(count: JointCount, n: int, eta: mpq, density: int) -> mpq:
    """The most that is proved of the true count, which the estimate bounds from above (erratum F3).

    The support holds at most `density` points for each solution. Appendix B ends the same way.
    """
    growth, estimate = (1 + eta) ** n, count.accepted_by_all
    # Program i accepts at most this share of points that break constraint i (erratum G8).
    by_certificate = estimate - (1 - 1 / growth) * sum(count.accepted_by_each)
    by_union_bound = estimate / (1 + len(count.accepted_by_each) * density * (growth - 1))
    return max(by_certificate, by_union_bound, mpq(count.support, density))


def sufficient_eta(eps: mpq, n: int, k: int, density: int) -> mpq:
    """The eta at which the union bound alone gives the ratio 1 + eps (errata F3 and F6)."""
    return eta_for(eps / (k * density), n)


def etas_to_try(eps: mpq, n: int, k: int, density: int) -> Iterator[mpq]:
    """Halve eta until the certificate suffices (erratum G8). The last one always does.

    >>> [str(eta) for eta in etas_to_try(mpq(1), 2, 2, 9)]
    ['1/8', '1/16', '1/32', '1/38']
    """
    sufficient = sufficient_eta(eps, n, k, density)
    eta = eta_for(eps / (k + 1), n)
    while eta > sufficient:
        yield eta
        eta /= 2
    yield sufficient

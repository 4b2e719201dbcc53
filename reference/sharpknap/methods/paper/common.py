"""What running the paper's constructions has in common."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from sharpknap.model.answers import Answer, LemmaReport, enclosure
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.problems import Problem

T = TypeVar("T")

ADVICE = "use --method auto, or a larger --eps or --eta"
SAMPLING_EPS = mpq(1, 10)
"""The proof of Theorem 3.5 rounds to this accuracy, so that most attempts succeed."""


def last(items: Iterable[T]) -> T:
    """Run a construction to its end."""
    return deque(items, maxlen=1)[0]


def method_name(sweep: bool) -> str:
    """What answers and messages call the method."""
    return "sweep" if sweep else "paper"


def paper_answer(
    problem: Problem,
    bounds: tuple[mpz | mpq, mpz | mpq],
    sweep: bool,
    eta: mpq,
    shape: tuple[int, bool],
    lemmas: Sequence[LemmaReport],
) -> Answer:
    """An answer from its bounds, and the program's `shape`: its width, and whether it merged."""
    answer = enclosure(problem, *bounds, method_name(sweep))
    return replace(answer, eta=eta, width=shape[0], merged=shape[1], lemmas=tuple(lemmas))


def empty_answer(
    problem: Problem, sweep: bool, eta: mpq, check: bool, lemma: str, why: str
) -> Answer:
    """The answer 0, where there is nothing to build a program on."""
    lemmas = [LemmaReport(lemma, "skipped", f"{why}, so the count is 0")] * check
    return paper_answer(problem, (mpz(0), mpz(0)), sweep, eta, (0, False), lemmas)

"""A refusal carries the best interval within the limits, and advice that works."""

from random import Random

import pytest

from sharpknap import Answer, Knapsack, LimitError, MarkovSource, certify, count, mpq, sample
from sharpknap.model.meter import Cost, Meter
from sharpknap.oracle.refusals import with_best_interval

WEIGHTS = [Random(k).getrandbits(40) for k in range(2000)]


@pytest.mark.parametrize("finest", ["1", "1/5", "1/100", "1/2000000"])
def test_the_search_finds_the_tightest_round_eps(finest):
    def only_down_to(eps, meter):
        if eps < mpq(finest):
            raise LimitError("too fine")
        return Answer("weight", mpq(1), 1 + eps, "grid")

    refusal = with_best_interval(LimitError("too fine"), mpq(1, 10**9), Meter(), only_down_to)
    assert refusal.best.upper == 1 + mpq(finest) and f"--eps {finest} is answered" in str(refusal)


def test_a_refusal_is_no_worse_than_a_looser_eps():
    sticky = MarkovSource("1/2", "1/4", "9/10")
    problem = Knapsack(WEIGHTS[:60], sum(WEIGHTS[:60]) // 3, source=sticky)
    with pytest.raises(LimitError, match="The best interval proved is") as caught:
        count(problem, "1e-6", max_work="1/4")
    best, looser = caught.value.best, count(problem, "1/10", max_work="1/4")
    assert best.upper * looser.lower <= looser.upper * best.lower
    assert best.lower <= looser.upper and looser.lower <= best.upper


@pytest.mark.parametrize(
    ("method", "eps", "advice"),
    [
        ("paper", "1/10", "use --method auto"),
        ("sweep", "1/10", "use --method auto"),
        ("exact", "1/10", "--eps above 0"),
        ("auto", "0", "--eps above 0"),
    ],
)
def test_work_that_cannot_fit_is_refused_with_what_would(method, eps, advice):
    with pytest.raises(LimitError, match=advice):
        count(Knapsack(WEIGHTS, sum(WEIGHTS) // 3), eps, method=method, max_work=2)


@pytest.mark.parametrize(
    ("source", "method", "message"),
    [
        (MarkovSource(0, 0, 1), "auto", "no method has a certificate"),
        (None, "grid", "the method grid has no certificate"),
    ],
)
def test_where_there_is_no_certificate(source, method, message):
    with pytest.raises(LimitError, match=message):
        certify(Knapsack([1, 2], 2, source=source), method=method)


def test_a_refusal_never_names_a_need_that_is_within_the_limit():
    with pytest.raises(LimitError, match="needs more than its share"):
        Meter(10**7).share(10).spend(Cost(100), "an attempt")
    equality = Knapsack(WEIGHTS[:100], sum(WEIGHTS[:50]), relation="=")
    with pytest.raises(LimitError, match="needs an estimated 2 seconds of work and the limit is 1"):
        sample(equality, max_work=1)

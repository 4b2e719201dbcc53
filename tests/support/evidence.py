"""Properties that must show that their cases were not trivial."""

from collections import Counter

from hypothesis import seed

ROUNDS = 20


def must_see(**least):
    """Wrap a hypothesis test that takes `seen`, a Counter; each key must reach its count.

    The cases of a seed change with the version of hypothesis, so further seeds make up a shortfall.
    """

    def decorate(test):
        def run():
            seen = Counter()
            for round_number in range(ROUNDS):
                seed(round_number)(test)(seen)
                if seen >= Counter(least):
                    return
            raise AssertionError(f"the cases were too trivial: saw {dict(seen)}, not {least}")

        return run

    return decorate

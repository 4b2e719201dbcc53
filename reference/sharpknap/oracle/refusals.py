"""What a refusal can still prove: the tightest round eps that the same limits answer."""

from collections.abc import Callable

from sharpknap.methods.plans import tightest
from sharpknap.model.answers import Answer
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Meter
from sharpknap.model.notation import brief

_PATIENCE = 2
"""No further eps is tried once the search has taken this many times the work limit."""


def with_best_interval(
    refusal: LimitError, eps: mpq, meter: Meter, count: Callable[[mpq, Meter], Answer]
) -> LimitError:
    """Search 1, 1/2, 1/5, 1/10, 1/20, ... for the last that is answered, each with a new meter."""
    proved = [] if refusal.best is None else [refusal.best]
    answered, refused, spent = -1, 0, 0
    while _rung(refused) > eps:
        refused = 2 * refused + 1
    while refused - answered > 1 and spent <= _PATIENCE * meter.steps:
        rung, fresh = min(2 * answered + 2, (answered + refused) // 2), meter.renewed()
        try:
            if _rung(rung) <= eps:
                raise refusal
            proved.append(count(_rung(rung), fresh))
            answered = rung
        except LimitError as error:
            proved += [] if error.best is None else [error.best]
            refused = rung
        spent += fresh.spent
    advice = f". --eps {brief(_rung(answered))} is answered" * (answered >= 0)
    return LimitError(refusal.cause + advice, best=tightest(proved) if proved else None)


def _rung(index: int) -> mpq:
    return 1 / ((1, 2, 5)[index % 3] * mpq(10) ** (index // 3))

"""The circle method for several rows: several constraints, or one with a cardinality."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sharpknap.methods.circle.bounds import Enclosure
from sharpknap.methods.circle.rows import bounds, certificate
from sharpknap.methods.circle.rows.bands import read
from sharpknap.methods.circle.rows.cost import MOST_BITS, Prices
from sharpknap.methods.circle.rows.proof import BadChoice, Proof
from sharpknap.methods.circle.rows.tuning import DoesNotClose, search
from sharpknap.methods.circle.rows.tuning.tilts import WHAT
from sharpknap.methods.circle.sizes import Size
from sharpknap.methods.circle.windows import interval as outward
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan, tightest
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, enclosure
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import COUNTLESS, Cost, Meter
from sharpknap.model.problems import MultiKnapsack
from sharpknap.model.system import System

_ROUNDS = 4
_SLOW = f"{WHAT} is slow on these weights"


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """The true cost shows only after some tuning, so `auto` is offered several allowances.

    Each stands back if the forecast is well above it, and cheaper methods get their turn.
    """
    system = forms.system
    if system is None or not request.eps:
        return []
    variables, rows = system.variables, len(system.rows)
    if rows < 2 and not isinstance(forms.problem, MultiKnapsack):
        return []
    largest = max((max(map(abs, v.weights)) for v in variables), default=0)
    scale = (largest * len(variables)).bit_length() + 16
    bits = 40 + (len(variables) * int(1 / request.eps)).bit_length()
    if scale + bits > MOST_BITS:
        return []
    cost = Prices(len(variables), scale, bits).first_guess(rows)
    attempts, offers = _Attempts(forms, system, request), []
    while request.method == "auto" and 6 * cost.steps < request.meter.remaining:
        offers.append(Plan(WHAT, cost, partial(attempts.run, 2 * cost.steps), metered=True))
        cost = Cost(3 * cost.steps, cost.memory)
    return [*offers, Plan(WHAT, cost, partial(attempts.run, COUNTLESS), metered=True)]


class _Attempts:
    """Remembers what an attempt has learnt, so that the next can stand back at once."""

    def __init__(self, forms: Forms, system: System, request: Request) -> None:
        self._problem, self._system, self._request = forms.problem, system, request
        self._needed, self._hopeless = Cost(0), ""

    def run(self, allowance: int, meter: Meter) -> Answer:
        """The answer, if it is forecast to take no more than the allowance."""
        share = meter.share(2 * allowance)

        def admit(cost: Cost) -> None:
            self._needed = cost
            meter.admit(cost, WHAT)
            if cost.steps > allowance:
                raise LimitError(_SLOW)

        if self._hopeless:
            raise LimitError(self._hopeless)
        admit(self._needed)
        try:
            answer, proof = self._narrow(share, admit)
        except DoesNotClose as error:
            self._hopeless = error.cause
            raise LimitError(error.cause, best=error.best) from None
        except LimitError as error:
            if 10 * share.remaining > share.steps or share.remaining == meter.remaining:
                raise
            # The forecast was far too low.
            self._needed = max(self._needed, Cost(5 * share.spent))
            raise LimitError(_SLOW, best=error.best) from None
        return self._with_evidence(answer, proof, meter)

    def _narrow(self, meter: Meter, admit: Callable[[Cost], None]) -> tuple[Answer, Proof]:
        """Aim lower each time that the guesses of tuning turn out too hopeful."""
        bands, masses = read(self._system)
        eps, tried = self._request.eps, list[Answer]()
        aim = width = min(eps / (1 + eps / 2), mpq(2, 3))
        try:
            for _ in range(_ROUNDS):
                proof = search(bands, masses, aim, meter, admit)
                meter.spend(Prices(len(masses), proof.scale, proof.bits).interval(proof), WHAT)
                low, high = bounds.interval(bands, masses, proof, meter)
                ends = outward(Enclosure(low, high, Size(mpq(1)))) if high else (low, high)
                answer = enclosure(self._problem, *ends, "circle", "several rows")
                if answer.within(eps):
                    return answer, proof
                tried.append(answer)
                aim *= max(width * low / (high - low) * mpq(7, 10), mpq(1, 8))
                aim = mpq(16, int(16 / aim))  # a short fraction
            raise DoesNotClose(f"{WHAT} does not close here")
        except BadChoice as error:
            raise DoesNotClose(f"{WHAT} does not close here: {error}") from None
        except LimitError as error:
            error.best = tightest(tried) if tried else None
            raise

    def _with_evidence(self, answer: Answer, proof: Proof, meter: Meter) -> Answer:
        if not (self._request.check or self._request.certify):
            return answer
        text = certificate.written(self._problem, answer, proof)
        if self._request.check:
            prices = Prices(len(self._system.variables), proof.scale, proof.bits)
            answer = certificate.checked(answer, text, prices.checking(proof), meter)
        return replace(answer, certificate=text) if self._request.certify else answer

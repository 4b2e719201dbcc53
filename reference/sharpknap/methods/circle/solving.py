"""Tuning circles until they enclose a row's mass tightly enough. Nothing here needs to be right."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import sqrt

from sharpknap.methods.circle import windows
from sharpknap.methods.circle.bounds import Choices, Circle, Enclosure, Window, fine_bits
from sharpknap.methods.circle.damping import Ladder
from sharpknap.methods.circle.items import Items
from sharpknap.methods.circle.sizes import Size
from sharpknap.methods.circle.tilt import Tilt
from sharpknap.methods.circle.tuning import cost
from sharpknap.methods.circle.tuning.aiming import Aim, Demand, aim_at
from sharpknap.methods.circle.tuning.forecast import forecast
from sharpknap.methods.circle.tuning.moments import Model, Summary
from sharpknap.methods.circle.tuning.walking import DOES_NOT_CLOSE, Walk
from sharpknap.model.answers import Answer, Question, enclosure
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter

_ATTEMPTS = 3
_KEPT_ENTRIES = 300_000
"""Circles are kept for later windows, up to about this many entries in all."""


@dataclass(frozen=True)
class Split:
    """The mass is that of one window, or what the windows `outside` it leave of the total.

    Each window's key says whether it is one of the reflected items.
    """

    outside: bool
    windows: Mapping[bool, Window]


@dataclass(frozen=True)
class Proof:
    """An answer, the circle of each window, and the precision of the total mass."""

    answer: Answer
    outside: bool
    circles: Mapping[bool, Circle]
    precision: int


class Solver:
    """Answers to `question` for any two ends of its row."""

    def __init__(self, question: Question, items: Items, demand: Demand, meter: Meter) -> None:
        self.question, self.items, self.demand = question, items, demand
        self.precision = 20 + int(1 / demand.eps).bit_length()
        self._summary = cache(lambda reflected: Summary(self.oriented(reflected)))
        self._aims: dict[tuple[bool, Window, Demand], Aim] = {}
        model = Model(self._summary(False), items.largest_sum, meter)
        plain = model.at(0.0)
        self._mean, self._deviation = model.whole(plain.mean), model.whole(sqrt(plain.variance))
        self._kept: list[tuple[tuple[bool, bool, int | None], int, Circle]] = []

    def oriented(self, reflected: bool) -> Items:
        return self.items.reflected if reflected else self.items

    def split(self, low: int, high: int) -> Split:
        """A circle sees a lower tail best. Ends that hold the mean between them leave two tails."""
        items, mean, deviation = self.items, self._mean, self._deviation
        if low > high:
            return Split(False, {})
        tails = windows.tails(items, low, high)
        margins = {True: mean - low, False: high - mean}
        nearest = min((not side for side in tails), key=margins.__getitem__, default=None)
        if nearest is None or 4 * margins[nearest] > deviation:
            return Split(True, tails)
        return Split(False, {nearest: windows.window(items, low, high, nearest)})

    def forecast(self, low: int, high: int, meter: Meter) -> Cost:
        split, steps, memory = self.split(low, high), 1000 + self.items.entries, 0
        for reflected, window in split.windows.items():
            aim = self._aim(reflected, window, self._demand(split, mpq(1)), meter)
            part = forecast(self.oriented(reflected), aim, window)
            steps, memory = steps + part.steps, memory + part.memory
        return Cost(steps, memory)

    def recall(self, low: int, high: int, meter: Meter) -> Proof | None:
        """A proof from the nearest circles of earlier ones, if those are good enough."""
        split, circles = self.split(low, high), {}
        for reflected, window in split.windows.items():
            kind = split.outside, reflected, window.length
            alike = [(abs(high - window.high), c) for key, high, c in self._kept if key == kind]
            if not alike:
                return None
            circles[reflected] = min(alike, key=lambda pair: pair[0])[1]
        proof = self._proof(split, circles, meter)
        return proof if proof.answer.within(self.demand.eps) else None

    def prove(self, low: int, high: int, meter: Meter) -> Proof:
        """With new circles, each stricter than the last."""
        split, strictness, eps = self.split(low, high), mpq(1), self.demand.eps
        best = None
        for _ in range(_ATTEMPTS):
            try:
                proof = self._proof(split, self.circles(split, strictness, meter), meter)
            except LimitError as error:
                raise LimitError(error.cause, best=best) from None
            if (best := proof.answer).within(eps):
                self._keep(split, proof)
                return proof
            strictness /= _shortfall(best, eps)
        raise LimitError(DOES_NOT_CLOSE, best=best)

    def circles(self, split: Split, strictness: mpq, meter: Meter) -> dict[bool, Circle]:
        """A new circle for each window. The work of evaluating it is charged already."""
        demand, found = self._demand(split, strictness), {}
        for reflected, window in split.windows.items():
            aim = self._aim(reflected, window, demand, meter)
            found[reflected] = _walked(self.oriented(reflected), aim, window, meter)
        return found

    def answer(self, found: Enclosure, meter: Meter, answers: int = 1) -> Answer:
        """One of so many `answers`, which may each run to billions of digits."""
        bits = abs(found.unit.exponent)
        meter.spend(Cost(60 + bits // 300, (answers + 3) * bits // 2), "writing out the bounds")
        return enclosure(self.question, *windows.interval(found), "circle")

    def _proof(self, split: Split, circles: Mapping[bool, Circle], meter: Meter) -> Proof:
        parts = []
        for reflected, circle in circles.items():
            steps = cost.multiplications(600 + 30 * len(circle.nodes), circle.bits)
            meter.spend(Cost(steps), "summing the nodes")
            parts.append(circle.enclose(split.windows[reflected]))
        if split.outside:
            meter.spend(Cost(cost.multiplications(100, self.precision)), "the total mass")
            parts = [windows.remainder(self.total, mpq(1), parts, self.precision)]
        answer = self.answer(parts[0], meter) if parts else enclosure(self.question, 0, 0, "circle")
        return Proof(answer, split.outside, circles, self.precision)

    @property
    def typical_end(self) -> int:
        return min(max(self._mean - self._deviation, self._mean // 2), self.items.largest_sum)

    @cached_property
    def total(self) -> Size:
        return self.items.total(self.precision)

    def _aim(self, reflected: bool, window: Window, demand: Demand, meter: Meter) -> Aim:
        key = reflected, window, demand
        if key not in self._aims:
            self._aims[key] = aim_at(self._summary(reflected), window, demand, meter)
        return self._aims[key]

    def _demand(self, split: Split, strictness: mpq) -> Demand:
        share = 1 if not split.outside else mpq(1, 2) if len(split.windows) < 2 else mpq(1, 10)
        eps = self.demand.eps / (1 + self.demand.eps) * strictness * share
        return replace(self.demand, eps=eps, of_total=split.outside)

    def _keep(self, split: Split, proof: Proof) -> None:
        for reflected, window in split.windows.items():
            kind = split.outside, reflected, window.length
            self._kept.append((kind, window.high, proof.circles[reflected]))
        del self._kept[: -2 - _KEPT_ENTRIES // (self.items.entries + 5000)]


def _shortfall(answer: Answer, eps: mpq) -> mpq:
    """How many times narrower to aim. A count that may be 0 is settled by a width below 1."""
    if answer.lower:
        return min(mpq((answer.upper - answer.lower) * 32 // (eps * answer.lower), 16), mpq(200))
    return mpq(200 + 4 * answer.upper * (answer.quantity == "count") // 1)


def _walked(items: Items, aim: Aim, window: Window, meter: Meter) -> Circle:
    prices = cost.Prices(items, aim)
    meter.spend(Cost(prices.tilt // (1 if aim.walks else 2), prices.memory), "the circle's tilt")
    bits = fine_bits(aim.radius, aim.order, aim.precision)
    ladder = Ladder(Tilt(items, aim.radius, aim.precision), aim.order, bits)
    stretches = Walk(ladder, aim, window, meter).run() if aim.walks else []
    return Circle(ladder, Choices(aim.inner, aim.outer, aim.die, stretches))

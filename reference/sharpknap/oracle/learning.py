"""Learning a function from membership queries: Theorem 1.5 and Theorem 6.2, run within limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from sharpknap.methods.request import Request, meter_for
from sharpknap.model.answers import LemmaReport
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Meter, Progress
from sharpknap.model.notation import brief, quoted
from sharpknap.model.numbers import Number, natural, positive
from sharpknap.model.problems import Halfspaces
from sharpknap.model.sources import Source, require_bits
from sharpknap.oracle import learning_cost as costs
from sharpknap.paper import s6_learning
from sharpknap.paper.s2_sources import SmallSpaceSource, small_space, uniform_source
from sharpknap.paper.s6_distances import BooleanFunction, Membership
from sharpknap.paper.s6_learning import Fail, Learned
from sharpknap.paper.s6_representatives import function_of

DEFAULT_EPS = "1/10"
DEFAULT_DELTA = "1/100"
_WHAT, _ADVICE = "learning", "use a larger --eps"


def learn(
    function: BooleanFunction | Halfspaces,
    n: Number | None = None,
    *,
    eps: Number = DEFAULT_EPS,
    delta: Number = DEFAULT_DELTA,
    seed: Number = 0,
    halfspaces: Number | None = None,
    width: Number | None = None,
    source: Source | None = None,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Learned | Fail:
    """A program that differs from `function` on at most `eps` of the inputs, by probability.

    That holds with probability 1 - `delta`, under the uniform distribution or `source`. A callable
    takes a tuple of `n` bits and is only ever called. Say what it is known to be: a function of so
    many `halfspaces`, or an (eps / 4n, `width`, n)-almost ROBP. If it is not, `Fail` may result.

    >>> result = learn(lambda x: sum(x) >= 3, 5, halfspaces=1)
    >>> result.program.width, result.queries, result((1, 0, 1, 1, 0))
    (4, 32, True)
    """
    if isinstance(function, Halfspaces):
        if (n, halfspaces, width) != (None, None, None):
            raise InputError("Halfspaces states n and halfspaces itself; leave them and width out")
        bits, k, partial_sums = function.n, len(function.weights), costs.prefix_sums(function)
        f = function_of(function)
    elif not callable(function):
        raise InputError(f"expected Halfspaces or a function of bits, found {quoted(function)}")
    elif n is None or (halfspaces is None) == (width is None):
        raise InputError("a function needs n, and either halfspaces or width")
    else:
        f, bits, partial_sums = function, natural(n, "n"), None
        k = 0 if halfspaces is None else natural(halfspaces, "halfspaces")
    meter = meter_for(max_work, max_memory, progress)
    meter.admit(costs.setting_up(bits, k), _WHAT)
    accuracy, allowed = s6_learning.halfspace_parameters(positive(eps, "eps"), bits, k)
    if source is not None:
        require_bits(source, bits)
    return _Run(
        uniform_source(bits) if source is None else small_space(source, bits),
        accuracy,
        failure_probability(delta, "delta"),
        allowed if width is None else natural(width, "width"),
    ).learn(f, natural(seed, "seed"), meter, partial_sums)


def check_learner(halfspaces: Halfspaces, request: Request) -> list[LemmaReport]:
    """Learn to the error `request.eps` with seed 0, and report on the statements of Section 6."""
    from sharpknap.lemmas.s6_learning import report

    if request.eta is not None:
        raise InputError("the learner has no per-layer factor; use --eps", place="eta")
    n, k = halfspaces.n, len(halfspaces.weights)
    accuracy, width = s6_learning.halfspace_parameters(positive(request.eps, "eps"), n, k)
    run = _Run(uniform_source(n), accuracy, mpq(DEFAULT_DELTA), width)
    result = run.learn(function_of(halfspaces), 0, request.meter, costs.prefix_sums(halfspaces))
    return report(halfspaces, result, accuracy, width, run.samples)


def failure_probability(value: object, place: str) -> mpq:
    """Read a delta."""
    delta = positive(value, place)
    if delta >= 1:
        raise InputError(f"must be below 1, found {brief(delta)}", place=place)
    return delta


@dataclass(frozen=True)
class _Run:
    source: SmallSpaceSource
    eps: mpq
    delta: mpq
    width: int

    @property
    def samples(self) -> int:
        source = self.source
        return s6_learning.sample_size(self.eps, self.delta, source.n, source.width * self.width)

    def learn(
        self, f: BooleanFunction, seed: int, meter: Meter, partial_sums: Sequence[int] | None
    ) -> Learned | Fail:
        """Of a black box only the least cost is known beforehand, so queries are metered too."""
        meter.admit(costs.learner(self.source, self.samples, partial_sums), _WHAT, _ADVICE)
        membership = _MeteredMembership(f, self.source.n, meter)
        return s6_learning.learn(
            membership, self.source, self.eps, self.delta, self.width, Random(seed)
        )


class _MeteredMembership(Membership):
    def __init__(self, f: BooleanFunction, n: int, meter: Meter) -> None:
        super().__init__(f, n)
        self._meter = meter
        self._placed = [0] * (n + 1)

    def restricted(self, prefix: int, length: int, suffixes: Sequence[int]) -> int:
        self._meter.report("learning layers", length - 1, self.n)
        self._placed[length] += 1
        cost = costs.restriction(self.n, len(suffixes), len(self), self._placed[length])
        self._meter.spend(cost, _WHAT, _ADVICE)
        return super().restricted(prefix, length, suffixes)

"""One case put to a sampler."""

from dataclasses import dataclass, replace

from sharpknap.judge.audit.evidence import is_conclusive, share_of
from sharpknap.judge.audit.programs import NoResult, Program, Run
from sharpknap.judge.audit.samplers.bets import best_bet
from sharpknap.judge.audit.samplers.laws import Law
from sharpknap.judge.audit.samplers.solutions import Space, read_draws
from sharpknap.judge.audit.trials import Trial
from sharpknap.judge.cases.families import Case, reseeded
from sharpknap.judge.cases.measures import items_in
from sharpknap.methods.request import meter_for
from sharpknap.model.errors import InputError, SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.notation import brief
from sharpknap.model.numbers import Number, natural

DEFAULT_DRAWS = 4000

_MAX_DRAWS = 100_000
_FEW_ITEMS = 16
"""With more items the draws are fewer in proportion, though not below `_FEW_DRAWS`."""
_FEW_DRAWS = 100
_MOST_VALUES = 2_000_000
_MORE = 5
"""The factor by which the draws grow, after a suspicious run and on the ladder `many-draws`."""


def draws_of(draws: Number) -> int:
    """Read a caller's argument."""
    if not 1 <= (number := natural(draws, "draws")) <= _MAX_DRAWS:
        raise InputError(f"expected from 1 to {_MAX_DRAWS:,}, found {brief(number)}", place="draws")
    return number


@dataclass(frozen=True)
class SamplerExaminer:
    """The risk of a false alarm is shared among so many `cases`, and two runs for each."""

    program: Program
    eps: mpq
    draws: int
    cases: int
    max_work: mpq
    max_memory: int | str | None

    def __str__(self) -> str:
        within = f" to within a factor 1 + {brief(self.eps)}" * (self.eps > 0)
        return f"every draw is a solution, and no test of their law{within} fails"

    def examine(self, case: Case) -> Trial | None:
        """A problem without solutions is not asked. A suspicious run is repeated, at length."""
        meter, items = meter_for(self.max_work, self.max_memory), max(items_in(case.problem), 1)
        draws = min(self.draws, max(self.draws * _FEW_ITEMS // items, _FEW_DRAWS))
        if case.family == "many-draws":
            draws *= _MORE if case.rung == 0 else _MORE**2
        most = max(_MOST_VALUES // items, 2)
        try:
            law = Law(Space(case.problem), self.eps, meter)
            if law.total.upper == 0:
                return None
            trial, suspicious = self._judge(case, min(draws, most), law)
            if suspicious:
                second, _ = self._judge(
                    next(reseeded(case, "again")), min(_MORE * draws, most), law
                )
                trial = second if second.outcome == "wrong" else trial
        except LimitError as error:
            return Trial(case, "undecided", error.cause, draws=draws)
        return replace(trial, interval=law.total, steps=meter.spent)

    def _judge(self, case: Case, wanted: int, law: Law) -> tuple[Trial, bool]:
        trial, space = Trial(case, "right", draws=wanted), law.space
        result = self.program.run(Run(case.problem, case.seed, wanted))
        if isinstance(result, NoResult):
            outcome, reason, ending = result.outcome, result.reason, result.ending
            return replace(trial, outcome=outcome, reason=reason, output=ending), False
        try:
            draws = read_draws(result.value, case.problem)
            for point in dict.fromkeys(draws):
                if (fault := space.fault(point)) is not None:
                    reason = f"draw {draws.index(point) + 1:,} is {space.in_words(point)}: {fault}"
                    return replace(trial, outcome="wrong", reason=reason), False
            if len(draws) != wanted:
                raise InputError(f"expected {wanted:,} draws, found {len(draws):,}")
        except SharpknapError as error:
            reason = f"the sampler's output is unreadable: {error}"
            return replace(trial, outcome="unreadable", reason=reason, output=result.ending), False
        bet = best_bet(law, draws)
        if is_conclusive(bet.won + share_of(2 * self.cases)):
            return replace(trial, outcome="wrong", reason=bet.words()), False
        return trial, bet.won > 0

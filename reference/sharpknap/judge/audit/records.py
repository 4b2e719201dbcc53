"""What an audit keeps of its trials: tallies, the coverage, and the smallest of each outcome."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from sharpknap.judge.audit.coverage import Climb, Coverage
from sharpknap.judge.audit.trials import Outcome, Trial
from sharpknap.judge.cases.measures import size
from sharpknap.judge.claims import READINGS, Reading


class Record:
    """`families` and `ladders` tally the outcomes of each, and `stops` say where ladders ended."""

    def __init__(self, families: Iterable[str], ladders: Iterable[str]) -> None:
        self.families = {family: Counter[str]() for family in families}
        self.ladders = {ladder: Counter[str]() for ladder in ladders}
        self.stops: dict[str, str] = {}
        self.coverage = Coverage()
        self._smallest: defaultdict[Outcome, dict[str, Trial]] = defaultdict(dict)
        self._fits = Counter[Reading]()

    def add(self, trial: Trial) -> None:
        """On a ladder, only a wrong answer is held against the program."""
        family, on_ladder = trial.case.family, trial.case.rung is not None
        (self.ladders if on_ladder else self.families)[family][trial.outcome] += 1
        if trial.outcome == "right":
            self.coverage = self.coverage.including(trial)
        elif trial.outcome == "wrong" or not on_ladder:
            kept = self._smallest[trial.outcome]
            kept[family] = min(kept.get(family, trial), trial, key=_size)
            self._fits.update(() if trial.judged is None else trial.judged.fits)

    def tally(self) -> Counter[str]:
        """The outcomes of the families' cases."""
        return sum(self.families.values(), Counter())

    def rung_tally(self) -> Counter[str]:
        """The outcomes on the ladders."""
        return sum(self.ladders.values(), Counter())

    def climbs(self) -> dict[str, Climb]:
        """For each ladder, how it went."""
        return {name: Climb(dict(t), self.stops.get(name)) for name, t in self.ladders.items()}

    def smallest(self, outcome: Outcome, family: str | None = None) -> Trial | None:
        """Among those held against the program."""
        kept = self._smallest[outcome]
        return min(kept.values(), key=_size, default=None) if family is None else kept.get(family)

    def most_missed(self) -> str:
        """The family that is the least likely to have missed by bad luck."""
        tallies = self.families | self.ladders
        return max(tallies, key=lambda family: tallies[family]["wrong"])

    def fitting_readings(self) -> list[Reading]:
        """Those that most answers would fit. Any one small number fits some by accident."""
        tally = self.tally()
        return [r for r in READINGS if 2 * self._fits[r] > tally["wrong"] + tally["right"] > 1]


def _size(trial: Trial) -> tuple[int, int]:
    return size(trial.case.problem)

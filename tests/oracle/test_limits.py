"""The sweep over commands and lopsided shapes, in brief, and that it notices what it looks for."""

import subprocess
import sys

import pytest

from sharpknap.model.meter import Cost, Meter
from tests import limits_sweep
from tests.support.paths import ROOT

pytestmark = [
    pytest.mark.skipif(
        sys.platform != "linux", reason="forks, and reads peak memory as Linux does"
    ),
    pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning"),
]


def test_limits_hold():
    command = [sys.executable, "-m", "tests.limits_sweep", "--cases", "44"]
    assert (
        subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
        == "0 faults in 44 cases\n"
    )


def uncharged():
    while True:
        pass


@pytest.mark.parametrize(
    ("task", "fault"),
    [
        (uncharged, "work that was not charged"),
        (lambda: Meter().spend(Cost(10**6), "it"), "charged too much"),
        (lambda: b"x" * (1 << 30), "MiB"),
        (lambda: [][0], "IndexError"),
    ],
)
def test_a_planted_fault_is_found(task, fault):
    assert fault in limits_sweep.fault_of(task)


def test_negative_weights_earn_no_credit():
    """These cases have both signs in the first row, on which the plain grid estimates its cost."""
    assert list(limits_sweep.faults([13, 396], seed=1)) == []
    meter = Meter()
    meter.spend(Cost(-5), "it")
    assert meter.spent == 0

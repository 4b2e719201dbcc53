"""Hypothesis profiles, chosen by HYPOTHESIS_PROFILE: `quick` (the default), `long`, `mutation`."""

import os

from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.differing_executors],
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000)
# A mutant is dead at its first failure, so shrinking would be wasted.
settings.register_profile(
    "mutation",
    settings.get_profile("quick"),
    max_examples=25,
    phases=[Phase.explicit, Phase.generate],
    report_multiple_bugs=False,
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

"""The pytest plugin: a test that takes `audit_counter` runs once for each family of problems.

Pytest loads it in every run. So it is installed as the top-level module `_sharpknap_pytest`, and
imports nothing of the package until a test asks for the fixture.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from sharpknap.testing.per_family import AuditCounter

_FIXTURE = "audit_counter"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("sharpknap")
    group.addoption("--sharpknap-seed", metavar="S", help="The seed of every audit.")
    group.addoption("--sharpknap-cases", metavar="N", help="The cases of every audit.")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", f"sharpknap(**options): the options of sharpknap.audit, for {_FIXTURE}"
    )


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    if _FIXTURE in metafunc.fixturenames:
        from sharpknap.testing.per_family import family_audits

        options: dict[str, object] = {}
        for marker in reversed(list(metafunc.definition.iter_markers("sharpknap"))):
            if marker.args:
                pytest.fail("the sharpknap marker takes keywords only", pytrace=False)
            options |= marker.kwargs
        for name in ("seed", "cases"):
            if (value := metafunc.config.getoption(f"sharpknap_{name}")) is not None:
                options[name] = value
        audits = family_audits(options)
        metafunc.parametrize(_FIXTURE, audits, ids=[a.family for a in audits], indirect=True)


@pytest.fixture
def audit_counter(request: pytest.FixtureRequest) -> AuditCounter:
    """Call it with a counter, a callable or a command, to audit that on one family."""
    audit: AuditCounter = request.param
    if not audit.has_cases:
        pytest.skip(f"no problem of {audit.family} is within max_items and max_bits")
    return audit

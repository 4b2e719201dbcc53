"""Programs written against commit 8fbffb5 keep working. surface.json was recorded from it."""

import json
from pathlib import Path

import pytest

from tests.released import surface
from tests.support.paths import ROOT

RELEASED = json.loads((Path(__file__).parent / "surface.json").read_text())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(old, new):
    """The parameters for which a call that suited `old` would fail or mean something else."""
    by_name, broken = {p[0]: p for p in new}, []
    for place, (name, kind, *default) in enumerate(old):
        now = new[place] if kind in POSITIONAL and place < len(new) else by_name.get(name)
        renamed = now is None or (now[0] != name and kind != "POSITIONAL_ONLY")
        if renamed or now[1] not in (kind, "POSITIONAL_OR_KEYWORD") or default not in ([], now[2:]):
            broken.append(name)
    required = [p for p in new[len(old) :] if len(p) == 2 and not p[1].startswith("VAR")]
    return broken + [p[0] for p in required if p[0] not in {name for name, *_ in old}]


def test_names_and_parameters():
    found = {
        path: breaks(old, surface.parameters(surface.resolve(path)))
        for path, old in RELEASED["python"].items()
    }
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, d=3, *, c=2: 0, []),
        (lambda b, a=1, *, c=2: 0, ["a", "b"]),
        (lambda a, b=2, *, c=2: 0, ["b"]),
        (lambda a, *, b=1, c=2: 0, ["b"]),
        (lambda a, b=1: 0, ["c"]),
        (lambda a, b=1, *, c=2, d: 0, ["d"]),
    ],
)
def test_a_broken_signature_is_noticed(changed, broken):
    old = surface.parameters(lambda a, b=1, *, c=2: 0)
    assert breaks(old, surface.parameters(changed)) == broken


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    now = surface.flags(command)
    for flag, old in RELEASED["flags"][command].items():
        assert set(old["choices"]) <= set(now[flag]["choices"]), flag
        assert old["default"] in (None, now[flag]["default"]), flag


@pytest.mark.parametrize("case", RELEASED["json"], ids=lambda case: case["arguments"][0])
def test_json_keys(case, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "released" / "stored")
    assert set(case["keys"]) <= set(surface.json_keys(case["arguments"]))

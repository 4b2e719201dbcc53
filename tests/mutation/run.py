"""Mutate the mathematics with mutmut, and hold the survivors against those that were reviewed.

    python -m tests.mutation.run [PATTERN...]

Results are kept in .mutation/, so a later run tries only new mutants and earlier survivors. A
pattern such as `*.paper.sweep.*` tries those mutants again. Exits with 1 if fewer than 95%
are killed, or if a survivor is not listed in survivors.txt.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from tests.support.paths import ROOT

WORK = ROOT / ".mutation"
REVIEWED = Path(__file__).with_name("survivors.txt")
TARGET = 0.95
MEMORY_CAP = 3 << 30
CONFIGURATION = """
[tool.pytest.ini_options]
pythonpath = ["."]

[tool.mutmut]
source_paths = ["src"]
only_mutate = [
    "src/sharpknap/paper/*", "src/sharpknap/lemmas/*", "src/sharpknap/exact/*",
    "src/sharpknap/fast/*", "src/sharpknap/checkers/steps.py",
]
also_copy = ["proofs_as_tests/", "docs/"]
pytest_add_cli_args = ["-p", "no:cacheprovider", "--tb=no", "--assert=plain"]
pytest_add_cli_args_test_selection = [
    "proofs_as_tests", "tests/exact", "tests/fast", "tests/oracle/test_certificates.py",
    "tests/oracle/test_check.py", "-k", "not algebra and not stands_alone",
    # These test that the lemmas are true; what they say of the code, the faster tests say too.
    "--deselect", "proofs_as_tests/test_s3_knapsack.py::test_containment",
    "--deselect", "proofs_as_tests/test_s3_knapsack.py::test_error",
    "--deselect", "proofs_as_tests/test_s3_knapsack.py::test_monotonicity",
    "--deselect", "proofs_as_tests/test_s4_monotone.py::test_containment",
    "--deselect", "proofs_as_tests/test_s4_monotone.py::test_error",
    "--deselect", "proofs_as_tests/test_s4_monotone.py::test_every_stage",
]
timeout_multiplier = 3.0
timeout_constant = 3.0
use_git_change_detection = false
on_dependency_change = "ignore"
"""


def prepare():
    """mutmut wants the package under src/."""
    for source, target in [
        ("reference/sharpknap", "src/sharpknap"),
        ("proofs_as_tests", "proofs_as_tests"),
        ("tests", "tests"),
        ("docs/examples", "docs/examples"),
    ]:
        shutil.rmtree(WORK / target, ignore_errors=True)
        shutil.copytree(ROOT / source, WORK / target, ignore=shutil.ignore_patterns("__pycache__"))
    (WORK / "pyproject.toml").write_text(CONFIGURATION)
    # Which tests reach which function is measured anew, as tests may have changed.
    (WORK / "mutants" / "mutmut-stats.json").unlink(missing_ok=True)
    for path in (WORK / "mutants").rglob("*.py.meta"):
        meta = json.loads(path.read_text())
        codes = meta["exit_code_by_key"]
        codes.update({name: None for name, code in codes.items() if survived(code)})
        path.write_text(json.dumps(meta))


def survived(exit_code):
    """The tests passed, or none ran. A failure, a crash and a time-out all kill."""
    return exit_code in (None, 0, 5, 33)


def results():
    for path in sorted((WORK / "mutants").rglob("*.py.meta")):
        source = path.relative_to(WORK / "mutants").with_suffix("")
        for name, exit_code in json.loads(path.read_text())["exit_code_by_key"].items():
            yield name, source, exit_code


def change_of(name, source):
    """A mutant by its function and the line that it puts in, which outlasts its number."""
    from mutmut.mutation.diff_apply import get_diff_for_mutant

    diff = get_diff_for_mutant(name, path=source).splitlines()[2:]
    added, removed = ([line[1:].strip() for line in diff if line[0] == sign] for sign in "+-")
    function = name.removeprefix("sharpknap.").partition("__mutmut")[0]
    function = function.replace(".x_", ".").replace(".xǁ", ".").replace("ǁ", ".")
    return f"{function}: {' '.join(added) or 'without ' + ' '.join(removed)}"


def reviewed():
    """Indented lines, each a change, or a prefix of changes if it ends with a star."""
    lines = REVIEWED.read_text(encoding="utf-8").splitlines()
    return [line.strip() for line in lines if line.startswith(" ")]


def report():
    os.chdir(WORK)
    known, mutants, killed, unknown = reviewed(), Counter(), Counter(), []
    prefixes = tuple(entry[:-1] for entry in known if entry.endswith("*"))
    for name, source, exit_code in results():
        for part in (name.split(".")[1].replace("oracle", "checker"), "total"):
            mutants[part] += 1
            killed[part] += not survived(exit_code)
        if survived(exit_code):
            change = change_of(name, source)
            if change not in known and not change.startswith(prefixes):
                unknown.append(change)
    print(*(f"not reviewed: {change}" for change in unknown), sep="\n")
    for part, total in sorted(mutants.items()):
        print(f"{part:8} {killed[part]:5} of {total:5} killed, {killed[part] / total:.1%}")
    return 1 if unknown or killed["total"] < TARGET * mutants["total"] else 0


def main(patterns):
    prepare()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))  # mutants may allocate wildly
    environment = {**os.environ, "HYPOTHESIS_PROFILE": "mutation"}
    mutmut = Path(sys.executable).with_name("mutmut")
    subprocess.run([mutmut, "run", *patterns], cwd=WORK, env=environment, check=True)
    return report()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

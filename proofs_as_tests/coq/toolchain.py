"""Running Coq on a folder of proofs: building it, asking it questions, and extracting from it."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from proofs_as_tests.coq.primitives import FUNCTIONS, LOOPS
from proofs_as_tests.coq.translate import translate

PROOFS = Path(__file__).parent
RATIONALS = "Qmake {numerator : Z; denominator : positive}"


class CoqError(Exception):
    """Coq refused a file."""


def run(command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise CoqError(done.stdout + done.stderr)
    return done.stdout


def sources(folder):
    return sorted(folder.rglob("*.v"))


def make(folder, *modules):
    """Build the modules with what they need, or else every file. No file has to be listed."""
    files = [str(path.relative_to(folder)) for path in sources(folder)]
    run(["coq_makefile", "-f", "_CoqProject", *files, "-o", "Makefile"], folder)
    run(["make", f"-j{os.cpu_count() or 1}", *(f"{module}.vo" for module in modules)], folder)


def ask(folder, script):
    """What Coq prints for a script that may load the built folder."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "Question.v").write_text(script, encoding="utf-8")
        return run(["coqc", "-q", "-R", folder, "Sharpknap", "Question.v"], scratch)


def extraction(folder, module, *entries):
    """Some functions of a built module, in Coq's JSON."""
    script = [
        "From Coq Require Import Extraction ZArith List.",
        f"From Sharpknap Require {module}.",
        "Extraction Language JSON.",
        *(f'Extract Inlined Constant {name} => "{name}".' for name in FUNCTIONS | LOOPS),
        f"Recursive Extraction {' '.join(f'{module}.{entry}' for entry in entries)}.",
    ]
    return json.loads(ask(folder, "\n".join(script)))


def extract(folder, module, *entries):
    """The same in Python. It is to follow `primitives.PRELUDE`."""
    source = (folder / f"{module}.v").read_text(encoding="utf-8") + RATIONALS
    return translate(extraction(folder, module, *entries), entries, source)

"""Builds and gates the proofs, and compares the shipped checker with a new extraction.

Usage: python -m proofs_as_tests.coq.build [--write]

With --write, the new extraction replaces the shipped one. That needs ruff.
"""

import ast
import subprocess
import sys

from proofs_as_tests.coq import gate
from proofs_as_tests.coq.toolchain import PROOFS, CoqError, extract, make, sources

SHIPPED = PROOFS.parents[1] / "reference" / "sharpknap" / "checkers" / "steps.py"
BEGIN = "# BEGIN GENERATED from proofs_as_tests/coq/StepsChecker.v. Read that; do not edit.\n"
END = "# END GENERATED\n"


def extracted_checker(folder):
    return extract(folder, "StepsChecker", "judge")


def parts(text):
    """What comes before the generated code, that code, and what follows it."""
    before, rest = text.split(BEGIN)
    return before, *rest.split(END)


def is_current(text, extracted):
    """Whether the text holds the extraction, layout aside, and gives its names no other meaning."""
    before, shipped, after = map(ast.parse, parts(text))
    rebound = top_names(shipped) & (top_names(before) | top_names(after))
    return ast.dump(shipped) == ast.dump(ast.parse(extracted)) and not rebound


def top_names(module):
    names = set()
    for statement in module.body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names.add(statement.name)
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            stored = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            names |= {node.id for node in stored if isinstance(node.ctx, ast.Store)}
    return names


def main(arguments):
    if arguments not in ([], ["--write"]):
        return __doc__
    try:
        make(PROOFS)
        faults, extracted = list(gate.complaints(PROOFS)), extracted_checker(PROOFS)
    except CoqError as error:
        return str(error)
    except FileNotFoundError as error:
        return f"{error.filename} is missing: apt-get install coq libcoq-coquelicot make"
    if arguments and not faults:
        before, _, after = parts(SHIPPED.read_text(encoding="utf-8"))
        SHIPPED.write_text(f"{before}{BEGIN}\n{extracted}\n\n\n{END}{after}", encoding="utf-8")
        for job in ["check", "--fix-only", "--select", "UP034"], ["format"]:
            subprocess.run([sys.executable, "-m", "ruff", *job, "--quiet", SHIPPED], check=True)
    if not is_current(SHIPPED.read_text(encoding="utf-8"), extracted):
        faults.append(f"{SHIPPED.name} does not hold the extracted checker; renew it with --write")
    if faults:
        return "\n".join(faults)
    theorems = [name for path in sources(PROOFS) for name in gate.statements(path, "Theorem")]
    print(f"{len(theorems)} theorems are proved, and {SHIPPED.name} holds the extracted checker.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

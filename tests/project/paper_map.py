"""Writes docs/paper-map.md from docstrings: `python -m tests.project.paper_map`."""

import ast
import re
from collections import defaultdict
from pathlib import PurePosixPath

from tests.support.paths import ROOT

PAGE = ROOT / "docs" / "paper-map.md"
STATEMENTS = {
    "Theorem 1.1": "counting 0/1 knapsack",
    "Theorem 1.2": "several constraints",
    "Theorem 1.3": "integer knapsack",
    "Theorem 1.4": "contingency tables",
    "Theorem 1.5": "learning functions of halfspaces",
    "Theorem 1.6": "counting under a source",
    "Corollary 1.7": "fixed Hamming weight",
    "Definition 2.1": "branching programs",
    "Definition 2.2": "small-space sources",
    "Claim 2.3": "acceptance under a source",
    "Claim 2.4": "accepted inputs as a source",
    "Lemma 3.1": "monotonicity",
    "Lemma 3.2": "binary search",
    "Lemma 3.3": "containment",
    "Lemma 3.4": "error",
    "Theorem 3.5": "sampling",
    "Definition 4.1": "monotone programs",
    "Theorem 4.2": "rounding any monotone program",
    "Theorem 4.3": "Dyer's rounding",
    "Lemma 4.4": "monotonicity",
    "Lemma 4.5": "containment",
    "Lemma 4.6": "work",
    "Lemma 4.7": "error",
    "Definition 6.1": "almost-ROBPs",
    "Theorem 6.2": "the learner",
    "Claim 6.3": "no FAIL",
    "Claim 6.4": "error",
    "Claim 6.5": "halfspaces are almost-ROBPs",
    "Claim 6.6": "so are functions of them",
    "Definition A.1": "interval programs",
    "Lemma A.2": "monotonicity",
    "Lemma A.3": "containment and error",
    "Lemma A.4": "work",
    "Lemma B.1": "the set S",
    "Lemma B.2": "a program for each row",
    "Lemma B.3": "the joint count",
    "Lemma B.4": "columns in a box",
    "Lemma B.5": "the chance of a cell",
    "Lemma B.6": "probabilities in a layer",
}
PLACES = {
    "Code": "reference/sharpknap/paper",
    "Check": "reference/sharpknap/lemmas",
    "Tests": "proofs_as_tests",
}
CITATION = r"(?:Theorem|Corollary|Definition|Claim|Lemma) [0-9AB]\.[0-9]"
COMMENTED = r"\(\*\*((?:(?!\*\)).)*)\*\)\n *(?:Theorem|Fixpoint|Record) (\w+)"
INTRODUCTION = """# The map of the paper

Where each numbered statement of "Polynomial-Time Approximation Schemes for Knapsack and Related
Counting Problems using Branching Programs" is built, checked at run time, tested, and
[proved in Coq](proofs.md). An empty cell under Coq means that there is no machine proof. `sharpknap
check` reports a statement under its number. Section 5 has no statements of its own.

This page is generated from docstrings and comments by `python -m tests.project.paper_map`.

"""


def citations(folder):
    """For each statement, the modules and names whose docstrings cite it."""
    found = defaultdict(lambda: defaultdict(list))
    for path in sorted((ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
                words = " ".join((ast.get_docstring(node) or "").split())
                for statement in dict.fromkeys(re.findall(CITATION, words)):
                    found[statement][path.relative_to(ROOT).as_posix()].append(node.name)
    return found


def theorems():
    """The same for Coq, where a comment speaks of the first statement that it cites."""
    found = defaultdict(lambda: defaultdict(list))
    for path in sorted((ROOT / "proofs_as_tests" / "coq").rglob("*.v")):
        for comment, name in re.findall(COMMENTED, path.read_text(encoding="utf-8"), re.S):
            if cited := re.search(CITATION, " ".join(comment.split())):
                found[cited[0]][path.relative_to(ROOT).as_posix()].append(name)
    return found


def page():
    columns = [*(citations(folder) for folder in PLACES.values()), theorems()]
    lines = [f"| Statement | {' | '.join(PLACES)} | Coq |", "|---" * 5 + "|"]
    for statement, topic in STATEMENTS.items():
        cells = [
            "<br>".join(
                f"[{PurePosixPath(path).stem}](../{path}): "
                + ", ".join(f"`{name}`" for name in names)
                for path, names in column[statement].items()
            )
            for column in columns
        ]
        lines.append(f"| **{statement}**, {topic} | {' | '.join(cells)} |")
    return INTRODUCTION + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

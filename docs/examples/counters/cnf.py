"""A 0/1 problem with one constraint or several, as clauses. Items are the variables 1 to n."""

import json
from pathlib import Path

import pindakaas


def encode(file, encoder):
    """The number of items and the clauses; `None` for the clauses if nothing satisfies them."""
    problem = json.loads(Path(file).read_text())
    if problem["kind"] == "knapsack" and "bounds" not in problem:
        rows = [(problem["weights"], problem["capacity"])]
    else:
        rows = list(zip(problem["weights"], problem["capacities"], strict=True))
    formula = pindakaas.CNF()
    items = [formula.new_var() for _ in rows[0][0]]
    try:
        for weights, capacity in rows:
            terms = [int(a) * x for a, x in zip(weights, items, strict=True)]
            if terms:
                formula.add_encoding(sum(terms[1:], terms[0]) <= int(capacity), encoder=encoder)
            elif int(capacity) < 0:
                return 0, None
    except pindakaas.Unsatisfiable:
        return len(items), None
    return len(items), [[int(literal) for literal in clause] for clause in formula.clauses()]

"""Answers a suite of knapsack vectors. Usage: python answer_vectors.py buggy|fixed SUITE.json"""

import json
import sys
from importlib import import_module
from pathlib import Path

count = import_module(sys.argv[1]).count
answers = {}
for case in json.loads(Path(sys.argv[2]).read_text())["cases"]:
    weights, capacity = case["problem"]["weights"], case["problem"]["capacity"]
    answers[case["id"]] = str(count([int(a) for a in weights], int(capacity)))
print(json.dumps({"version": 1, "answers": answers}))

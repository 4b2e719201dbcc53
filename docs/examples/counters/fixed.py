"""The knapsack counter of buggy.py, mended. Usage: python fixed.py PROBLEM.json"""

import json
import sys
from collections import Counter
from pathlib import Path


def count(weights, capacity):
    ways = Counter({0: 1})  # for each sum within the capacity, the subsets that have it
    for weight in sorted(weights):
        ways.update({s + weight: ways[s] for s in ways if s + weight <= capacity})
    return ways.total()


if __name__ == "__main__":
    problem = json.loads(Path(sys.argv[1]).read_text())
    print(count([int(a) for a in problem["weights"]], int(problem["capacity"])))

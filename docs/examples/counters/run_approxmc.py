"""ApproxMC, a randomized counter.

Usage: python run_approxmc.py PROBLEM.json SEED EPS DELTA [--keep-free-items]
"""

import sys

import pyapproxmc
from cnf import encode
from pindakaas import Encoder

file, seed, eps, delta, *flags = sys.argv[1:]
n, clauses = encode(file, Encoder.ADDER)
if clauses is None:
    print("s UNSATISFIABLE")
    sys.exit()
if "--keep-free-items" in flags:  # the binding refuses a variable that is in no clause
    clauses += [[x, -x] for x in range(1, n + 1)]
# pyapproxmc 4.4.0 counts a free variable once, not twice, so free items are doubled here instead.
items = sorted({abs(literal) for clause in clauses for literal in clause if abs(literal) <= n})
cells, hashes = 1, 0
if items:
    counter = pyapproxmc.Counter(seed=int(seed), epsilon=float(eps), delta=float(delta))
    counter.add_clauses(clauses)
    cells, hashes = counter.count(items)
print("s mc", cells << (hashes + n - len(items)))

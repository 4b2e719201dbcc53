"""Ganak, an exact model counter. Usage: python run_ganak.py PROBLEM.json"""

import sys

import pyganak
from cnf import encode
from pindakaas import Encoder

n, clauses = encode(sys.argv[1], Encoder.DECISION_DIAGRAM)
if clauses is None:
    print("s UNSATISFIABLE")
else:
    counter = pyganak.Counter()
    counter.new_vars(n)
    counter.add_clauses(clauses)
    counter.set_sampling_set(range(1, n + 1))  # else the encoding's own variables count too
    print("c s exact arb int", counter.count())

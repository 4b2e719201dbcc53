"""What a solver writes has the count of the model that it was given. Absent solvers are skipped."""

from fractions import Fraction
from functools import partial
from itertools import product
from random import Random
from typing import NamedTuple

import pytest

from sharpknap import load
from tests.formats.samples import following_hints
from tests.support.brute_force import truth

CASES = 15


class Model(NamedTuple):
    """Each variable's ends, and rows (lower or None, weights, upper) in tenths or in units."""

    ends: list[tuple[int, int]]
    rows: list[tuple[Fraction | None, list[Fraction], Fraction]]

    def count(self):
        def meets(x, lower, weights, upper):
            total = sum(a * value for a, value in zip(weights, x, strict=True))
            return (lower is None or lower <= total) and total <= upper

        points = product(*(range(lower, upper + 1) for lower, upper in self.ends))
        return sum(all(meets(x, *row) for row in self.rows) for x in points)

    def in_doubles(self, variables):
        """Each row as its lower end, a solver's sum and its upper end."""
        for lower, weights, upper in self.rows:
            total = sum(float(a) * x for a, x in zip(weights, variables, strict=True) if a)
            yield None if lower is None else float(lower), total, float(upper)


def random_model(random, only_bits):
    n, unit = random.randint(3, 6), Fraction(1, random.choice([1, 10]))
    wide = [] if only_bits or random.random() < 0.6 else [(0, 3), (-1, 2)]
    ends = [random.choice([*[(0, 1)] * 6, (1, 1), (0, 0), *wide * 2]) for _ in range(n)]
    rows = []
    for _ in range(1 if wide else random.randint(1, 2)):
        weights = [unit * a for a in (2, 3, *(random.randint(-2, 9) for _ in range(n - 3)), 0)]
        upper = unit * random.randint(2, 14)
        rows.append((random.choice([None, None, upper, upper - 4 * unit]), weights, upper))
    return Model(ends, rows)


def by_highs(highspy, model, path):
    solver = highspy.Highs()
    solver.silent()
    variables = [solver.addIntegral(*ends) for ends in model.ends]
    for lower, total, upper in model.in_doubles(variables):
        solver.addConstr(total == [-highspy.kHighsInf if lower is None else lower, upper])
    solver.writeModel(path)


def by_scip(pyscipopt, model, path):
    solver = pyscipopt.Model()
    solver.hideOutput()
    variables = [
        solver.addVar(f"item{i}", "B" if {*ends} <= {0, 1} else "I", *ends)
        for i, ends in enumerate(model.ends)
    ]
    for lower, total, upper in model.in_doubles(variables):
        solver.addCons(pyscipopt.ExprCons(total, lower, upper))
    solver.writeProblem(path, verbose=False)


def by_gurobi(gurobipy, model, path):
    solver = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0}))
    variables = [solver.addVar(*e, vtype="B" if {*e} <= {0, 1} else "I") for e in model.ends]
    for lower, total, upper in model.in_doubles(variables):
        solver.addConstr(total <= upper if lower is None else total == [lower, upper])
    for k in range(2):
        solver.setObjectiveN(variables[k] + 1, k)
    solver.write(path)


def by_cplex(cplex, model, path):
    solver = cplex.Cplex()
    solver.set_warning_stream(None)
    lowers, uppers = zip(*model.ends, strict=True)
    indices = list(solver.variables.add(lb=lowers, ub=uppers, types="I" * len(lowers)))
    for lower, weights, upper in model.rows:
        solver.linear_constraints.add(
            lin_expr=[[indices, list(map(float, weights))]],
            senses="L" if lower is None else "R",
            rhs=[float(upper if lower is None else lower)],
            range_values=[0 if lower is None else float(upper - lower)],
        )
    solver.write(path)


def by_pyomo(environ, model, path):
    solver = environ.ConcreteModel()
    solver.x = environ.Var(
        range(len(model.ends)), domain=environ.Integers, bounds=lambda _, i: model.ends[i]
    )
    solver.goal = environ.Objective(expr=sum(solver.x.values()))
    solver.rows = environ.ConstraintList()
    for row in model.in_doubles(list(solver.x.values())):
        solver.rows.add(row)
    solver.write(path)


WRITERS = {
    "highspy": by_highs,
    "pyscipopt": by_scip,
    "gurobipy": by_gurobi,
    "cplex": by_cplex,
    "pyomo.environ": by_pyomo,
}


@pytest.mark.parametrize(
    ("module", "suffix"), [*product(WRITERS, ("lp", "mps")), ("pyscipopt", "opb")]
)
def test_a_model_comes_back(module, suffix, tmp_path):
    solver, random, path = pytest.importorskip(module), Random(module), tmp_path / f"model.{suffix}"
    for _ in range(CASES):
        model = random_model(random, only_bits=suffix == "opb")
        WRITERS[module](solver, model, str(path))
        [problem], _ = following_hints(partial(load, path), {"doubles": "rounded"})
        assert truth(problem) == model.count(), path.read_text()

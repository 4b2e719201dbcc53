"""Files in the forms that programs write. Each count is an enumeration of the model behind one.

SCIP, Gurobi, CPLEX, HiGHS, GLPK, lp_solve, PSPP and pandas wrote the files that are named for them.
The workbooks imitate the layouts of Excel and SPSS.
"""

from functools import partial
from pathlib import Path

import pytest

from sharpknap import count, load
from sharpknap.model.errors import InputError
from tests.formats.samples import following_hints, offered

FOLDER = Path(__file__).parent / "inputs"

READ = {
    "cplex_range.lp": 22,
    "excel_pivot.xlsx": 2355,
    "glpk_range.lp": 67,
    "gurobi_fx_bv.mps": 16,
    "gurobi_multi_objective.lp": 17,
    "gurobi_multi_objective.mps": 17,
    "gurobi_range.mps": 24,
    "int_section.lp": 42,
    "linearity_first.latte": 45,
    "opb2024_models_count.opb": 32,
    "opb2024_strict.opb": 24,
    "opb2024_unicode.opb": 25,
    "pandas_index_dose.csv": 106,
    "pspp_codes.csv": 76,
    "scip_unused_variable.opb": 32,
    "scip_x0.opb": 32,
    "spss_crosstab.xlsx": 76,
}
# The options given at once, what the question names, the true answers, and the count.
ASKED = {
    "crosstab_both_1_0.csv": ({}, "--header", {"header": True, "labels": True}, 18),
    "crosstab_rows_1_0.csv": ({}, "--labels", {"labels": True}, 20),
    "float_capacity.json": ({}, "0.7999999999999999", {"doubles": "rounded"}, 13),
    "header_0_1.csv": ({}, "--header", {"header": True}, 132),
    "header_year_votes.csv": ({"quota": 27}, "--header", {"header": True}, 15),
    "highs_17_digits.lp": ({}, "0.10000000000000001", {"doubles": "rounded"}, 14),
    "items_sku_price.csv": ({"capacity": 40}, "--column", {"column": "price"}, 19),
    "items_width_kg.csv": ({"capacity": 30}, "--column", {"column": "kg"}, 20),
    "lp_solve_continuous.lp": ({}, "lp_solve", {"format": "opb"}, 7),
    "percent_column.csv": ({}, "'% Yes'", {"extras": "drop"}, 200),
    "pspp_statistics.csv": ({}, "'Row %'", {"extras": "drop"}, 76),
    "totals_first.csv": ({}, "'All ages'", {"totals": "drop"}, 197),
}
REFUSED = {"lp_solve_int.lp": "lp_solve", "minizinc_data.dzn": "MiniZinc", "xor_comment.opb": "xor"}


def counted(name, **options):
    [problem] = load(FOLDER / name, **options)
    return count(problem, eps=0).upper


def test_every_file_is_used():
    assert {path.name for path in FOLDER.iterdir()} == {*READ, *ASKED, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_an_ordinary_file_needs_no_option(name):
    assert counted(name) == READ[name]


@pytest.mark.parametrize("name", ASKED)
def test_following_the_hints_gives_the_count(name):
    options, cause, truths, expected = ASKED[name]
    with pytest.raises(InputError, match=cause):
        counted(name, **options)
    assert following_hints(partial(counted, name), truths, **options) == (expected, len(truths))


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_counted_is_named_and_no_option_is_offered(name):
    with pytest.raises(InputError, match=REFUSED[name]) as caught:
        counted(name)
    assert not offered(caught.value.cause)

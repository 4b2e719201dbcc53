"""Contingency tables and workbooks, as people type and save them."""

import io
from contextlib import suppress
from functools import partial
from random import Random

import openpyxl
import pytest

from sharpknap.formats.reading import loads
from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from sharpknap.model.problems import Knapsack, Table
from tests.formats.samples import entries_of, following_hints, one, refusal

TABLE = Table([1212, 24], [12, 1209, 15])
WIDE = "site,a,b,c\nX,9,1200,3\nY,3,9,12\n"
LONG = "s,t,Freq\nX,a,9\nX,b,1200\nX,c,3\nY,a,3\nY,b,9\nY,c,12\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        WIDE,
        WIDE.replace(",", "\t"),
        WIDE.replace(",", " ; "),
        WIDE.replace(",", "|"),
        "sep=;\n" + WIDE.replace(",", ";"),
        WIDE.replace("1200", '"1,200"'),
        WIDE.replace(",", ";").replace("1200", "1.200"),
        WIDE.replace(",", ";").replace("1200", "1\u00a0200,00"),
        WIDE.replace("1200", "1'200"),
        WIDE.replace("site", ""),
        WIDE.replace("site,", ""),
        WIDE.replace("\n", ",,\n,,,,,\n"),
        WIDE.replace("a,b,c", "2019,2020,2021"),
        WIDE.replace("site,a,b,c", "clinic,2000,2010,2020"),
        WIDE.replace("site,a,b,c", "visits,0,1-2,3+"),
        WIDE.replace("site,a,b,c", ",7,3,5"),
        WIDE.replace("X", "2019").replace("Y", "2020").replace("site", "when"),
        WIDE.replace("X", "10").replace("Y", "50").replace("site", "Dose (mg)"),
        ",0,1,2\n0,9,1200,3\n1,3,9,12\n",
        "Table 1: visits, by site\n\n" + WIDE + "\nSource: our own\n",
        "Visits,,,\n" + WIDE.replace("a,b,c", "2019,2020,2021"),
        "# exported, today\n" + WIDE,
        "9,1200,3\n3,9,12\n",
        "yes,no,maybe\n9,1200,3\n3,9,12\n",
        "2019,2020,2021\n9,1200,3\n3,9,12\n",
        "X,9,1200,3\nY,3,9,12\n",
        "9,1200,3,1212\n3,9,12,24\n12,1209,15,1236\n",
        "9\t1200\t3\t1212\n3\t9\t12\t24\n12\t1209\t15\t1236\n",
        WIDE + "TOTAL,12,1209,15\n",
        WIDE + "Total visits,12,1209,15\n",
        "site,All,a,b,c\nAll,,12,1209,15\nX,1212,9,1200,3\nY,24,3,9,12\n",
        ",site,a,b,c\n0,X,9,1200,3\n1,Y,3,9,12\n",
        ",n,n,n\nt,a,b,c\nsite,,,\nX,9,1200,3\nY,3,9,12\n",
        "Sum of n,Column Labels,,\nRow Labels,7,3,5\n20,9,1200,3\n10,3,9,12\n",
        ",,a,b,c\nsite,X,9,1200,3\n,Y,3,9,12\n",
        WIDE.replace("a,b,c", "0-5%,5-10 %,>10%"),
        LONG,
        LONG.partition("\n")[2],
        LONG.replace("Freq", "patients"),
        LONG.replace("Y,b", "y,B"),
        LONG.replace("X", "AA").replace("Y", "Aa"),
        LONG.replace("X", "1").replace("Y", "2").replace("Freq", "n"),
        LONG + "Total,a,12\nX,Total,1212\nTotal,Total,1236\n",
    ],
)
def test_a_table_reads_the_same_in_every_form(content):
    assert one(content) == TABLE


@pytest.mark.parametrize(
    ("content", "option", "settled", "table"),
    [
        ("a,b\n1,\n3,4\n", "--empty zero", {"empty": "zero"}, Table([1, 7], [4, 4])),
        ("a,b\n3,4\n1\n", "--empty zero", {"empty": "zero"}, Table([7, 1], [4, 4])),
        (LONG[:-7], "--empty zero", {"empty": "zero"}, Table([1212, 12], [12, 1209, 3])),
        ("a;b\n1.000;2\n3;4\n", "--decimal", {"decimal": "comma"}, Table([1002, 7], [1003, 6])),
        ("a;b\n1.000;2\n3;4\n", "--decimal", {"decimal": "point"}, Table([3, 7], [4, 6])),
        ("mg,1,5\nX,2,3\nY,4,1\n", "--header", {"header": True}, Table([5, 5], [6, 4])),
        ("mg,1,5\nX,2,3\nY,4,1\n", "--no-header", {"header": False}, Table([6, 5, 5], [7, 9])),
        ("mg,no,yes\n1,2,3\n5,4,1\n", "--labels", {"labels": True}, Table([5, 5], [6, 4])),
        ("9,2\n3,4\n12,6\n", "--totals drop", {"totals": "drop"}, Table([11, 7], [12, 6])),
        ("9,2\n3,4\n12,6\n", "--totals keep", {"totals": "keep"}, Table([11, 7, 18], [24, 12])),
        (",a,b\nALL,1,2\nAML,3,4\n", "--totals keep", {"totals": "keep"}, Table([3, 7], [4, 6])),
        ("1\t9\n11\t3\n", "--format table", {"format": "table"}, Table([10, 14], [12, 12])),
        ("9\t2\n3\t4\n", "--format table", {"format": "table"}, Table([11, 7], [12, 6])),
        (
            "s,t,u,n\nX,a,p,1\nX,b,p,2\nY,a,p,3\nY,b,p,4\nX,a,q,5\nX,b,q,6\nY,a,q,7\nY,b,q,8\n",
            "--factors",
            {"factors": ("U", 1)},
            Table([10, 26], [14, 22]),
        ),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(content, option, settled, table):
    assert option in refusal(content)
    assert one(content, **settled) == table


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WIDE.replace("1200", "1.5"), "line 2, column 3: expected a whole number"),
        (WIDE.replace("1200", "-1"), "line 2, column 3: must not be negative"),
        (WIDE.replace("1200", "NA"), "line 2, column 3: expected a number, found 'NA'"),
        (WIDE.replace("1200", "1,200"), "line 2: has 5 cells"),
        (WIDE.replace("1200", "1.23457E+15"), "may have rounded"),
        (WIDE.replace("X", '"X'), "line 2: a quotation mark is not closed"),
        (WIDE.replace("12\n", '"12'), "line 3: cut short inside quotation marks"),
        (WIDE + "Total,12,1209,16\n", "line 4, column 4: this total is '16'"),
        (WIDE + "Total visits,12,1209,16\n", "sounds like a total"),
        (WIDE.replace("X", "All sites,13,1209,15\nX"), "sounds like a total"),
        ("Row percent\nsite,a,b\nX,30,70\nY,45,55\n", "may be percentages"),
        ("site,a,b,c\nX,33,33,33\nY,45,50,5\nZ,13,13,75\n", "may be percentages"),
        ("arm,cured,N\nX,12,19\nY,5,14\n", "'N' sounds like a total"),
        ("arm,trials,hits,near\nX,19,12,2\nY,14,5,3\n", "'trials' sounds like a total"),
        ("site,a (%),b (%)\nX,3,7\nY,4,5\n", "every column may hold percentages"),
        ("9,12OO,3\n3,9,12\n4,4,1\n", "mixes numbers with '12OO'"),
        ("10,20,30\n20,40,60\n30,60,90\n", "may be totals"),
        (",low,mid,high\nX,11,9,20\nY,4,6,10\nZ,15,15,30\n", "may be totals"),
        ("state,private,other\n10,20,30\n15,5,2\n", "may hold labels or counts"),
        ("x,2,3\n4,5,6\n7,8,9\n", "may hold labels or counts"),
        ("X,,\nY,1,2\nZ,3,4\n", "line 1, column 2: an empty cell"),
        (LONG.replace("Y,b", "Y.,b"), "is missing; check the spelling"),
        (LONG + "Total,a,13\n", "line 8: this total is 13"),
        ("s,t,age\nX,a,30\nX,a,41\nY,b,25\nY,b,60\n", "line 3: repeats the labels"),
        ("1,1,5\n1,2,3\n2,1,4\n2,2,7\n", "may be a long table"),
        ("name,weight,value\nA,3,4\nB,5,6\n", "--capacity"),
        ("name,kg\nA,3\nB,5\n", "--capacity"),
    ],
)
def test_a_doubtful_table_is_refused(content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("content", "truths"),
    [
        ("3,2,1\n9,1200,3\n3,9,12\n", {"header": True}),
        ("01,02,07\n9,1200,3\n3,9,12\n", {"header": True}),
        ("ward,no,yes,gone\n50,9,1200,3\n20,3,9,12\n", {"labels": True}),
        ("ward,a,b,c\n17,9,1200,3\n4,3,9,12\n", {"labels": True}),
        (",ward,a,b,c\n0,17,9,1200,3\n1,4,3,9,12\n", {"extras": "drop"}),
        ("site,year,a,b,c\nX,1990,9,1200,3\nY,1975,3,9,12\n", {"extras": "drop"}),
        ("site,a,b,c,of all\nX,9,1200,3,99\nY,3,9,12,38\n", {"extras": "drop"}),
        ("site,a,b,c,note\nX,9,1200,3,new\nY,3,9,12,old\n", {"extras": "drop"}),
        ("site,a,b,c,part\nX,9,1200,3,99.0\nY,3,9,12,37.5\n", {"extras": "drop"}),
        (LONG.replace("Freq", "percent"), {"column": "percent"}),
        (WIDE + "Share (%),1%,98%,1%\n", {"extras": "drop"}),
        (
            "site,any,a,b,c\nworld,1236,12,1209,15\nX,1212,9,1200,3\nY,24,3,9,12\n",
            {"totals": "drop"},
        ),
        (LONG + "both,a,12\nboth,b,1209\nboth,c,15\n", {"totals": "drop"}),
        (LONG.replace("Freq", "2024"), {"header": True}),
        ("site,a,N,b,c\nX,9,1212,1200,3\nY,3,24,9,12\n", {"totals": "drop"}),
        (",Unnamed: 0,mg,a,b,c\n0,0,5,9,1200,3\n1,1,8,3,9,12\n", {"extras": "drop"}),
        ("treated,no,yes,gone\n1,9,1200,3\n0,3,9,12\n", {"labels": True}),
    ],
)
def test_a_second_reading_is_asked_about(content, truths):
    table, questions = following_hints(partial(one, content), truths)
    assert (table, questions) == (TABLE, 1)


@pytest.mark.parametrize("content", ["1,2,3\n4,5,6\n7,8,9", "1,2\n3,4\n5,6", "10,30\n20,50\n70,10"])
def test_a_pattern_that_all_lines_share_is_no_sign_of_labels(content):
    assert len(one(content).rows) == 3


@pytest.mark.parametrize("header", ["low,medium,high", "red,green,blue", "improved,same,worse"])
def test_a_rising_column_is_counts_under_a_heading_like_its_neighbours(header):
    assert one(f",{header}\n0,1,4,8\n1,9,2,10\n") == Table([13, 21], [10, 6, 18])


def test_two_rising_numbers_behind_an_index_are_in_doubt_only_if_round():
    assert one(",figs,pears,plums\n0,3,4,8\n1,9,2,10\n") == Table([15, 21], [12, 6, 18])
    assert "'Konz' may hold labels" in refusal(",Konz,tot,heil\n0,5,4,8\n1,10,2,11\n")


@pytest.mark.parametrize("header", ["Y,N", "P,N"])
def test_n_may_be_a_category(header):
    rows = "X,3,9\nZ,5,6\n" if header == "Y,N" else "X,3,9\nZ,6,5\n"
    assert one(f"arm,{header}\n{rows}").rows == (12, 11)


def test_a_stranger_beside_two_opposites_may_be_labels():
    content = "temperature,alive,dead\n37,12,7\n4,5,9\n22,8,14\n"
    assert "--labels" in refusal(content)
    assert one(content, labels=True) == Table([19, 14, 22], [25, 30])


def test_subtotals_in_a_long_table_are_found_by_their_sums():
    ages = {"young": (70, 90), "A": (30, 50), "B": (40, 40), "C": (35, 61)}
    lines = (f"{age},{sex},{n}\n" for age in ages for sex, n in zip("mf", ages[age], strict=True))
    census = "age,sex,Freq\n" + "".join(lines)
    assert "'young' may be totals" in refusal(census)
    assert one(census, totals="drop") == Table([80, 80, 96], [105, 151])


def test_subtotals_are_found_by_their_sums():
    census = "age,m,f\nall,160,230\nyoung,70,90\nA,30,50\nB,40,40\nold,90,140\nC,35,61\nD,55,79\n"
    assert "row 'young', row 'old' may be totals" in refusal(census)
    assert one(census, totals="drop") == Table([80, 80, 96, 134], [160, 230])


def test_a_random_table_in_any_frame_is_read_rightly_or_refused():
    random, read = Random(1), 0
    for _ in range(500):
        m, n, most = random.randint(2, 4), random.randint(2, 4), random.choice([3, 30, 3000])
        grid = [[random.randint(0, most) for _ in range(n)] for _ in range(m)]
        table = Table(map(sum, grid), map(sum, zip(*grid, strict=True)))
        header, labels, totals = (random.random() < 0.6 for _ in range(3))
        if totals and most > 3:
            grid = [[*row, sum(row)] for row in [*grid, table.columns]]
        top = [*random.choice([["no", "yes", "open", "lost"], range(2001, 2005)])][:n]
        side = [*random.choice([["red", "tan", "grey", "pink"], range(1990, 2030, 10)])][:m]
        if labels:
            grid = [[label, *row] for label, row in zip([*side, "All"], grid, strict=False)]
        if header:
            corner = [random.choice(["", "colour"])] * labels
            grid = [[*corner, *top, "Total"][: len(grid[0])], *grid]
        text = "\n".join(",".join(map(str, row)) for row in grid)
        with suppress(InputError):
            assert one(text) == table, text
            read += 1
    assert read > 350


def test_a_file_name_tells_two_tabbed_columns_from_a_truncated_knapsack(tmp_path):
    [entry] = entries_of(tmp_path, "9\t2\n3\t4\n", name="table.tsv")
    assert entry.content == Table([11, 7], [12, 6])


def test_the_notes_show_the_labels_and_margins(tmp_path):
    [entry] = entries_of(tmp_path, WIDE + "Sum,12,1209,15\n")
    assert entry.notes == (
        "row of totals 'Sum' dropped",
        "row labels: 'X', 'Y'",
        "column labels: 'a', 'b', 'c'",
        "row sums: 1212, 24",
        "column sums: 12, 1209, 15",
    )


def test_each_sheet_with_numbers_is_a_problem():
    wide = [["Visits"], [], [None, 2019, 2020, 2021], ["X", 9, "1,200", 3.0], ["Y", 3, 9, 12]]
    long = [line.split(",") for line in LONG.splitlines()]
    data = workbook(Notes=[["Read me"]], Wide=wide, Empty=[], Long=long)
    assert loads(data) == [Table(TABLE.rows, TABLE.columns, name=n) for n in ("Wide", "Long")]
    assert one(data, instance="long").name == "Long"


def test_workbook_numbers_are_the_decimals_that_were_typed():
    data = workbook(Items=[["weight"], [0.1], [1.234], [1e-7], [str(10**20 + 1)]])
    assert one(data, capacity=1) == Knapsack(["1/10", "1.234", "1e-7", 10**20 + 1], 1, name="Items")


@pytest.mark.parametrize(
    ("cell", "message"),
    [(10**20 + 1, "may have rounded"), (1 / 3, "may have rounded"), (True, "found 'True'")],
)
def test_a_workbook_cell_that_is_not_exact_is_refused(cell, message):
    found = refusal(workbook(Items=[["weight"], [1], [cell]]), capacity=1)
    assert found.startswith("sheet 'Items': row 3, column 1: ")
    assert message in found


def test_a_formula_without_a_saved_value_is_not_taken_for_a_blank_row():
    assert "row 3" in refusal(workbook(Items=[["weight"], [1], ["=1+1"]]), capacity=1)


def test_a_workbook_has_a_limit_on_its_unpacked_size(monkeypatch):
    monkeypatch.setattr("sharpknap.formats.xlsx.MAX_FILE_BYTES", 1000)
    assert "unpacked" in refusal(workbook(Items=[[1, 2]]), LimitError)

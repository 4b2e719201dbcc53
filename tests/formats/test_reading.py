"""What holds for every format: detection, ways of saving, truncation, limits and options."""

import bz2
import gzip
import lzma
import subprocess
import sys
from contextlib import suppress

import pytest

from sharpknap.formats import decoding
from sharpknap.formats.detect import detect
from sharpknap.formats.options import ReadOptions
from sharpknap.formats.reading import LoadOptions, load, loads, read_entries, read_text
from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from tests.formats.samples import FIVE, FOLDER, SAMPLES, THREE, nameless, refusal, sample_text

SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing blanks": lambda text: text.replace("\n", " \n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
}
NOT_SHEETS = [
    name for name, (kind, *_) in SAMPLES.items() if kind not in ("items", "votes", "table")
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_detected_and_read(name):
    kind, options, problems = SAMPLES[name]
    entries = read_entries(FOLDER / name, ReadOptions(**options))
    assert nameless(entry.content for entry in entries) == problems
    assert [(e.format, e.instance) for e in entries] == [
        (kind, k + 1) for k in range(len(problems))
    ]
    assert nameless(load(FOLDER / name, format=kind, **options)) == problems


@pytest.mark.parametrize("saving", SAVINGS)
def test_the_way_of_saving_changes_nothing(saving):
    for name, (_, options, problems) in SAMPLES.items():
        assert nameless(loads(SAVINGS[saving](sample_text(name)), **options)) == problems, name


@pytest.mark.parametrize("change", [str.upper, str.lower, lambda text: text.replace(" ", "\t")])
def test_letter_case_and_tabs_change_nothing(change):
    for name in set(NOT_SHEETS) - {"problems.jsonl"}:
        assert nameless(loads(change(sample_text(name)))) == SAMPLES[name][2], name


@pytest.mark.parametrize("name", ["pisinger.txt", "kplib.kp", "jooken.in", "coins.latte"])
def test_a_title_or_comment_above_bare_numbers_is_skipped(name):
    for title in ("An instance that was typed for the manual\n", "# sizes, then items\n"):
        assert loads(title + sample_text(name)) == SAMPLES[name][2]


@pytest.mark.parametrize("tabs", [False, True])
@pytest.mark.parametrize("name", NOT_SHEETS)
def test_a_truncated_file_is_never_another_problem(name, tabs):
    """Only two cuts cannot show: between two problems, and inside the very last number."""
    kind, _, problems = SAMPLES[name]
    text = sample_text(name).replace(" ", "\t" if tabs else " ")
    for end in range(len(text)):
        with suppress(InputError):
            found = nameless(loads(text[:end]))
            assert detect(text[:end], ReadOptions()) == kind
            if not text[end:].strip().isdigit():
                assert found == problems[: len(found)], text[:end]


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, bz2.compress])
def test_a_truncated_archive_is_refused(compress):
    assert "cut short" in refusal(compress(sample_text("pisinger.txt").encode())[:-6])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (b"\xff\xfe5\x00 ", "UTF-16"),
        (b"PK\x03\x04 not really", "xlsx"),
        (b"Dear reader\n", "--format"),
    ],
)
def test_what_is_no_problem_is_named(content, message):
    assert message in refusal(content)


def test_errors_name_the_file(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        for read in (load, read_text):
            with pytest.raises(InputError, match=f"{path.name}: cannot read"):
                read(path)


@pytest.mark.parametrize("wanted", [2, "2", "tiny", "TINY"])
def test_an_instance_is_picked_by_number_or_name(wanted):
    assert nameless(load(FOLDER / "pisinger.csv", instance=wanted)) == [THREE]


@pytest.mark.parametrize("wanted", [0, 3, -1, "huge", ""])
def test_a_missing_instance_is_refused(wanted):
    assert "holds 2 problems" in refusal(sample_text("pisinger.csv"), instance=wanted)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pisinger.txt", {"capacity": 3}),
        ("kplib.kp", {"quota": 3}),
        ("problems.jsonl", {"capacity": 3}),
        ("knapsack.lp", {"integers": "binary"}),
        ("knapsack.opb", {"decimal": "comma"}),
        ("items.csv", {"labels": True, "capacity": 3}),
    ],
)
def test_an_option_is_never_ignored(name, options):
    assert f"--{next(iter(options))} is for" in refusal(sample_text(name), **options)


@pytest.mark.parametrize(
    "options",
    [{"format": "xml"}, {"factors": "ab"}, {"header": "no"}, {"capacity": 1, "quota": 1}],
)
def test_a_bad_option_is_named(options):
    assert next(iter(options)) in refusal("1,2\n3,4\n", **options)


def test_load_is_typed_with_every_option():
    assert LoadOptions.__annotations__ | {"needs_limit": bool} == ReadOptions.__annotations__


def test_the_size_limit_holds_before_and_after_decompression(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 1000)
    text = sample_text("pisinger.txt")
    (tmp_path / "large").write_text(text.ljust(1001))
    with pytest.raises(LimitError, match="large: the file is past"):
        load(tmp_path / "large")
    assert "decompressed" in refusal(gzip.compress(text.ljust(1001).encode()), LimitError)
    assert loads(gzip.compress(text.ljust(1000).encode())) == [FIVE]


@pytest.mark.parametrize(
    "content",
    [
        "999999999999 5\n1 1\n",
        "1 5\n1 1e999999999999\n",
        "1 5\n1 " + "9" * 100_001,
        "* #variable= 999999999999 #constraint= 0\n",
        "* #variable= 1000000\n" + "+1 x1 >= 0 ;\n" * 21,
        "5000 5\n" + "1 1e99999\n" * 5000,
        "[" * 100_000,
        '{"kind": "knapsack", "weights": [1e999999999999], "capacity": 1}',
    ],
    ids=lambda content: content[:20],
)
def test_absurd_sizes_are_past_a_limit(content):
    assert "limit" in refusal(content, LimitError)


@pytest.mark.parametrize(
    ("module", "content", "options"),
    [
        ("json_values", '{"weights": [' + "1, " * 30 + "oops", {}),
        ("json_values", '{"items": [' + "[0, 1], " * 30 + "oops", {}),
        ("items", "weight\n" + "1\n" * 300 + '"oops', {"capacity": 1}),
        ("items", "1," * 300 + '"oops', {"capacity": 1}),
        ("pisinger_csv", "a\nn 1000000\nc 1\n" + "oops\n" * 30, {}),
        ("lines", "{}\n" * 30, {}),
        ("lp", "min\nst\n oops\nbin\n" + " x" * 30 + "\nend", {}),
        ("mps", "ROWS\nCOLUMNS\n" + "".join(f" x{i} oops 1\n" for i in range(30)), {}),
        ("lines", "* #variable= 1\n" + "+1 x1 " * 30 + "oops ;", {}),
    ],
)
def test_the_item_limit_comes_before_parsing(monkeypatch, module, content, options):
    """Parsing would find the mistake, and on a file of real size it would take minutes."""
    for name in (module, "lines"):
        monkeypatch.setattr(f"sharpknap.formats.{name}.MAX_ITEMS", 10)
    assert "limit" in refusal(content, LimitError, **options)


def test_a_long_file_is_told_by_its_ends_wherever_they_are_cut():
    terms = " ".join(f"+1 x{i}" for i in range(1, 15_000))
    for shift in range(10):
        assert detect(f"{' ' * shift}{terms} >= {10**shift};", ReadOptions()) == "opb"


def test_numbers_of_thousands_of_digits_are_exact():
    assert loads(f"1 5\n1 1{'0' * 4999}1\n")[0].weights == (10**5000 + 1,)


def test_reading_json_imports_no_other_reader():
    script = (
        "import sys; from sharpknap.formats.reading import load; before = set(sys.modules);"
        f"load({str(FOLDER / 'problems.jsonl')!r});"
        "print(*before & {'openpyxl', 'sharpknap.formats.lp'}, *sorted(set(sys.modules) - before))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert all("json" in module for module in done.stdout.split())

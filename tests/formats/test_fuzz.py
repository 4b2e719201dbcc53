"""Any bytes give problems or one of our own errors."""

from hypothesis import given
from hypothesis import strategies as st

from sharpknap.formats.options import FORMATS
from sharpknap.formats.reading import loads
from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from sharpknap.model.problems import Problem
from tests.formats.samples import SAMPLES, sample_text

TEXTS = {name: sample_text(name).encode() for name in SAMPLES}
PIECES = [
    *(bytes([character]) for character in b'\n\n\t ,,;:"+-~*#\\/=<>[]{}.019e\0\xff'),
    *b"inf -inf 1e30 1e999999 1/0 1,234 2020 Total Freq weight null x0 free End".split(),
    b"0.10000000000000001",
    *(b"\nRANGES\n", b"\nBounds\n", b"\nGeneral\n", b"\n* w ", "²≈٣".encode(), b"9" * 5000),
]
OPTIONS = [
    *({"format": name} for name in FORMATS),
    *({key: value} for key in ("header", "labels") for value in (False, True)),
    *({"totals": value} for value in ("drop", "keep")),
    {"capacity": 3},
    {"column": 2},
    {"factors": (1, 2)},
    {"empty": "zero"},
    {"decimal": "comma"},
    {"integers": "unbounded"},
    {"extras": "drop"},
    {"doubles": "rounded"},
    {"probabilities": 3, "capacity": 3},
]


def damaged(random):
    """A sample with a few pieces cut, repeated or put in, and options that mostly suit it."""
    name = random.choice(list(TEXTS))
    data = TEXTS[name]
    for _ in range(random.randint(1, 4)):
        start = random.randint(0, len(data))
        end = start + random.choice([0, 0, 1, 2, 5, 20, 1000])
        borrowed = random.choice([b"", data[random.randint(0, len(data)) :][:15]])
        data = data[:start] + random.choice([borrowed, random.choice(PIECES)]) + data[end:]
    return data, SAMPLES[name][1] | random.choice([{}, random.choice(OPTIONS)])


def assert_problems_or_our_error(data, options):
    try:
        problems = loads(data, **options)
    except (InputError, LimitError) as error:
        assert str(error).isprintable() and 0 < len(str(error)) < 1000
    else:
        assert problems and all(isinstance(problem, Problem) for problem in problems)


@given(st.randoms(use_true_random=True))
def test_damaged_samples(random):
    for _ in range(100):
        assert_problems_or_our_error(*damaged(random))


@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(b"".join))
def test_any_bytes_in_any_format(data):
    for options in [{}, *OPTIONS]:
        assert_problems_or_our_error(data, options)

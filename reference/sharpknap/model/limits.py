"""The stated limits on input, and the default limits on work."""

MAX_DIGITS = 100_000
"""Decimal digits in one number of a problem, once its exponent is written out."""

MAX_ITEMS = 5_000_000
"""Numbers in one list of a problem."""

MAX_PROBLEM_BITS = 1 << 30
"""Bits in one list of a problem, also after rationals are scaled to integers."""

DEFAULT_MEMORY = 1 << 30
"""Bytes that a method may plan to use. With the interpreter, this fits under a 2 GB cap."""

DEFAULT_WORK = 120
"""Work that one problem may take, in units of about a CPU second, estimated and never timed."""

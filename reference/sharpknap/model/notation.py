"""Writing numbers, in full and for people."""

from sharpknap.model.gmp import mpq, mpz

_QUOTED_CHARACTERS = 40


def bit_size(value: int | mpz | mpq) -> int:
    """The bits in a number's numerator and denominator together."""
    return value.numerator.bit_length() + value.denominator.bit_length()


def text(value: int | mpz | mpq) -> str:
    """A number in full, as `p` or `p/q`, free of Python's limit on the digits of an `int`."""
    return str(mpq(value))


def scientific(value: int | mpz | mpq, digits: int = 6, *, round_up: bool = False) -> str:
    """A number to `digits` significant digits, rounded towards zero unless `round_up`.

    >>> scientific(123456789), scientific(mpq(2, 3), 3, round_up=True)
    ('1.23456e+8', '6.67e-1')
    """
    if value == 0:
        return "0"
    size, ten = abs(mpq(value)), mpq(10)
    exponent = len(size.numerator.digits()) - len(size.denominator.digits())
    exponent -= size < ten**exponent
    scaled = size / ten ** (exponent - digits + 1)
    kept = (-(-scaled // 1) if round_up else scaled // 1).digits()
    exponent += len(kept) - digits
    return f"{'-' * (value < 0)}{kept[0]}.{kept[1:digits]}".rstrip(".") + f"e{exponent:+d}"


def brief(value: int | mpz | mpq) -> str:
    """A number for a message: in full if it is short, else by its magnitude."""
    return text(value) if bit_size(value) <= 130 else f"about {scientific(value)}"


def quoted(value: object) -> str:
    """Any value for a message: short, on one line, with control characters escaped."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | mpz | mpq):
        return brief(value)
    if isinstance(value, str):
        return repr(value[:_QUOTED_CHARACTERS]) + "..." * (len(value) > _QUOTED_CHARACTERS)
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"

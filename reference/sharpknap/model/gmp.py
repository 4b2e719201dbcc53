"""The exact part of gmpy2, typed by gmp.pyi.

The stub travels inside the package, so a user's type checker sees real types in our API while
their own use of gmpy2 stays as it was.
"""

from gmpy2 import bincoef, fac, gcd, iroot, isqrt, lcm, mpq, mpz, pack, unpack

__all__ = ["bincoef", "fac", "gcd", "iroot", "isqrt", "lcm", "mpq", "mpz", "pack", "unpack"]

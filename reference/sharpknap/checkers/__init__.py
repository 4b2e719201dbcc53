"""The lone checkers of certificates. Each is one file that imports only the standard library."""

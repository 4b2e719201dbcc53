"""Other people's claims: verify, audit, test vectors, and reading what counters print."""

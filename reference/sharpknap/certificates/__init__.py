"""Writing evidence for an answer, and having a lone checker judge it."""

"""Each numbered statement of the paper as a check on objects that anyone may have built."""

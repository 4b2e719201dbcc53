"""Test vectors for counters in any language, and the judging of answers to them."""

"""Choosing a method, and judging the claims of other counters."""

"""Exact counters. They share no code with `paper`, so agreement between the two is evidence."""

"""Runs the constructions of the paper within limits, a module per kind of problem."""

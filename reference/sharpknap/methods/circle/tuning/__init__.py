"""Choosing a circle and its walk. Any choice gives true bounds, so floats may serve."""

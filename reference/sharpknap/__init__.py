"""Proved counts of knapsack solutions and contingency tables, in exact arithmetic."""

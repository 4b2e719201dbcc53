"""Exact numbers, problems, answers, errors and limits: what every other package shares."""

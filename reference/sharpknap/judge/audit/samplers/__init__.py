"""Judging a sampler: each draw must be a solution, and the draws must follow the proved law."""

"""Mutation testing: `python -m tests.mutation.run`."""

"""Auditing another counter: seeded problems, a verdict on each answer, and a shrunk failure."""

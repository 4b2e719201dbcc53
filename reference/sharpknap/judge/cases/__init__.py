"""Seeded problems that expose a fault each, relations between them, and smaller versions."""

"""Helpers for testing a counter from Python."""

"""Drawings of rounded programs."""

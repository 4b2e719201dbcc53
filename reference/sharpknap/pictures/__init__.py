"""Drawings of rounded programs. Floats appear here, and decide nothing but positions."""

from sharpknap.pictures.show import show

__all__ = ["show"]

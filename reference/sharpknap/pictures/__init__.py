"""Drawings of programs and distributions. Floats here decide nothing but positions."""

from sharpknap.pictures.show import show

__all__ = ["show"]

"""The method `circle`: bounds from a few values of the generating function."""

from sharpknap.methods import Door

DOOR = Door(lambda forms, request: [], 1, "use a larger --eps, or --method auto")

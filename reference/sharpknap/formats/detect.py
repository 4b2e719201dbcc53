"""Telling formats apart by content."""

from sharpknap.formats.options import ReadOptions


def detect(text: str, options: ReadOptions, file_name: str = "") -> str:
    """The name of the format."""
    return "json" if text.lstrip()[:1] in "{[" else "pisinger"

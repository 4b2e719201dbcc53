"""A scene as PNG, by matplotlib."""

import warnings
from io import BytesIO

from matplotlib import rc_context
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from sharpknap.pictures.scene import Scene

_POINTS_PER_INCH = 72


def render(scene: Scene) -> bytes:
    """One pixel of the scene is one point."""
    figure = Figure(figsize=(scene.width / _POINTS_PER_INCH, scene.height / _POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    lines = LineCollection(
        [((line.x1, line.y1), (line.x2, line.y2)) for line in scene.lines],
        colors=[line.colour for line in scene.lines],
        linewidths=[line.thickness for line in scene.lines],
        linestyles=["--" if line.dashed else "-" for line in scene.lines] or "-",
        zorder=0,
    )
    axes.add_collection(lines, autolim=False)
    for box in scene.boxes:
        corner, style = (box.x, box.y), "round,pad=0,rounding_size=5"
        axes.add_patch(
            FancyBboxPatch(corner, box.width, box.height, style, fc=box.fill, ec=box.outline)
        )
    for text in scene.texts:
        axes.text(
            text.x,
            text.y,
            text.content,
            size=text.size * 0.88,  # matplotlib's own font is wider than the one laid out for
            color=text.colour,
            ha="center" if text.centred else "left",
            weight="bold" if text.bold else "normal",
            parse_math=False,
        )
    return saved(figure, "png")


def saved(figure: Figure, format_name: str) -> bytes:
    """The bytes of a figure, the same on every run."""
    stream = BytesIO()
    with warnings.catch_warnings(), rc_context({"svg.hashsalt": "sharpknap"}):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        undated = {"Date": None} if format_name == "svg" else None
        figure.savefig(stream, format=format_name, dpi=120, metadata=undated)
    return stream.getvalue()

"""Placing a program on the page, a column for each layer."""

from sharpknap.pictures.graph import FILLS, Graph, Kind, Node
from sharpknap.pictures.scene import FAINT_INK, INK, ROUNDED_INK, Box, Line, Scene, Text

_MARGIN, _TOP, _ROW, _BOX_HEIGHT = 24, 122, 58, 40
_CHARACTER = 7.6
"""A generous width for a character of the 13-pixel font."""


def lay_out(graph: Graph, heading: list[str]) -> Scene:
    """Sums grow downwards, so the rejecting states share the bottom row."""
    nodes = [node for layer in graph.layers for node in layer]
    box = (
        max(len(label) for node in nodes for label in (node.sums, node.probability)) * _CHARACTER
        + 16
    )
    gap = max([72 if graph.bits else 150, *(len(item) * _CHARACTER for item in graph.items)])
    rows = max(map(len, graph.layers))

    def corner(layer: int, position: int) -> tuple[float, float]:
        rejecting = graph.layers[layer][position].kind == "rejecting"
        return _MARGIN + layer * (box + gap), _TOP + _ROW * (rows - 1 if rejecting else position)

    width = max(len(graph.layers) * (box + gap) - gap, 700, *(len(h) * 9.5 for h in heading))
    bottom = _TOP + rows * _ROW
    scene = Scene(width + 2 * _MARGIN, bottom + 72, heading[0])
    scene.texts.append(Text(_MARGIN, 32, heading[0], 17, centred=False, bold=True))
    scene.texts.append(Text(_MARGIN, 56, heading[1], 14, centred=False))
    for i, layer in enumerate(graph.layers):
        x = corner(i, 0)[0]
        scene.texts.append(Text(x + box / 2, _TOP - 14, f"layer {i}", bold=True))
        if i < len(graph.items):
            scene.texts.append(Text(x + box + gap / 2, _TOP - 32, graph.items[i]))
        for position, node in enumerate(layer):
            _add_node(scene, node, *corner(i, position), box)
    for arc in graph.arcs:
        (x1, y1), (x2, y2) = corner(arc.layer, arc.start), corner(arc.layer + 1, arc.end)
        # The two edges of a bit run apart, so that both show when they share a target.
        lane = _BOX_HEIGHT / 2 + (0 if not graph.bits else 5 if arc.label == "1" else -5)
        colour, thickness = (ROUNDED_INK, 2.2) if arc.rounded else (INK, 1.2)
        dashed = graph.bits and arc.label == "0"
        scene.lines.append(Line(x1 + box, y1 + lane, x2, y2 + lane, colour, dashed, thickness))
        if not graph.bits and arc.layer == 0:
            scene.texts.append(Text(x2 - 34, y2 + 35, arc.label, 10))
    _add_legend(scene, graph.bits, bottom + 4)
    return scene


def _add_node(scene: Scene, node: Node, x: float, y: float, width: float) -> None:
    ink = INK if node.reachable else FAINT_INK
    scene.boxes.append(
        Box(x, y, width, _BOX_HEIGHT, FILLS[node.kind], ink if node.reachable else "none")
    )
    scene.texts.append(Text(x + width / 2, y + 17, node.sums, colour=ink, bold=True))
    scene.texts.append(Text(x + width / 2, y + 33, node.probability, 12, ink))


def _add_legend(scene: Scene, bits: bool, y: float) -> None:
    kinds: list[tuple[Kind, str]] = [
        ("kept", "sums with one P"),
        ("merged", "sums with different P, merged into the first"),
        ("rejecting", "rejecting"),
    ]
    x: float = _MARGIN
    for kind, meaning in kinds:
        scene.boxes.append(Box(x, y, 24, 16, FILLS[kind], INK))
        scene.texts.append(Text(x + 31, y + 13, meaning, 12, centred=False))
        x += 52 + 6.4 * len(meaning)
    scene.texts.append(Text(x, y + 13, "faint: unreachable", 12, FAINT_INK, centred=False))
    strokes = [(INK, True, "bit 0"), (INK, False, "bit 1")] if bits else [(INK, False, "values")]
    x = _MARGIN
    for colour, dashed, meaning in [
        *strokes,
        (ROUNDED_INK, False, "rounded to a sum with a higher P"),
    ]:
        scene.lines.append(Line(x, y + 36, x + 24, y + 36, colour, dashed, 1.8))
        scene.texts.append(Text(x + 31, y + 40, meaning, 12, centred=False))
        x += 52 + 6.4 * len(meaning)
    scene.texts.append(Text(x, y + 40, "P: the chance of accepting from there", 12, centred=False))

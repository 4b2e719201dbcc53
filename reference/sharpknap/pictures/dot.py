"""A program in Graphviz's DOT language."""

from sharpknap.pictures.graph import FILLS, Graph
from sharpknap.pictures.scene import FAINT_INK, INK, ROUNDED_INK


def render(graph: Graph, heading: list[str]) -> str:
    """A rank for each layer."""
    lines = [
        "digraph program {",
        f"  label={_string(*heading)}; labelloc=t; rankdir=LR;",
        '  node [shape=box, style="rounded,filled"];',
    ]
    for i, layer in enumerate(graph.layers):
        lines.append("  { rank=same;")
        for j, node in enumerate(layer):
            ink = INK if node.reachable else FAINT_INK
            colours = f'fillcolor="{FILLS[node.kind]}", color="{ink}", fontcolor="{ink}"'
            lines.append(f"    s{i}_{j} [label={_string(node.sums, node.probability)}, {colours}];")
        lines.append("  }")
    for arc in graph.arcs:
        style = "dashed" if graph.bits and arc.label == "0" else "solid"
        look = f'style={style}, color="{ROUNDED_INK if arc.rounded else INK}"'
        ends = f"s{arc.layer}_{arc.start} -> s{arc.layer + 1}_{arc.end}"
        lines.append(f"  {ends} [label={_string(arc.label)}, {look}];")
    return "\n".join([*lines, "}\n"])


def _string(*lines: str) -> str:
    """Backslashes, quotes and entities would otherwise be read as markup."""
    escaped = (s.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for s in lines)
    return '"' + "\\n".join(escaped) + '"'

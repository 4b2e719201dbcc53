"""A scene as SVG."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sharpknap.pictures.scene import Scene


def render(scene: Scene) -> str:
    """The XML library escapes the text."""
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    root.set("font-family", "Helvetica, Arial, sans-serif")
    root.set("viewBox", f"0 0 {scene.width:g} {scene.height:g}")
    _set(root, width=scene.width, height=scene.height)
    SubElement(root, "title").text = scene.title
    _set(SubElement(root, "rect"), width=scene.width, height=scene.height, fill="white")
    for line in scene.lines:
        element = SubElement(root, "line")
        _set(element, x1=line.x1, y1=line.y1, x2=line.x2, y2=line.y2, stroke=line.colour)
        _set(
            element, stroke_width=line.thickness, stroke_dasharray="5 4" if line.dashed else "none"
        )
    for box in scene.boxes:
        element = SubElement(root, "rect")
        _set(element, x=box.x, y=box.y, width=box.width, height=box.height, rx=5)
        _set(element, fill=box.fill, stroke=box.outline)
    for text in scene.texts:
        element = SubElement(root, "text")
        element.text = text.content
        _set(element, x=text.x, y=text.y, font_size=text.size, fill=text.colour)
        _set(element, text_anchor="middle" if text.centred else "start")
        _set(element, font_weight="bold" if text.bold else "normal")
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _set(element: Element, **attributes: float | str) -> None:
    for name, value in attributes.items():
        element.set(name.replace("_", "-"), value if isinstance(value, str) else f"{value:g}")

"""A picture as a list of shapes, which `svg` and `raster` draw."""

from dataclasses import dataclass, field

INK, ROUNDED_INK, FAINT_INK, TRUE_INK = "#27313b", "#c2570c", "#7d8791", "#1f6fb5"


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    fill: str
    outline: str


@dataclass(frozen=True)
class Line:
    x1: float
    y1: float
    x2: float
    y2: float
    colour: str
    dashed: bool = False
    thickness: float = 1.2


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    content: str
    size: int = 13
    colour: str = INK
    centred: bool = True
    bold: bool = False


@dataclass
class Scene:
    """Shapes in pixels from the top left, drawn in this order: lines, boxes, texts."""

    width: float
    height: float
    title: str
    lines: list[Line] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

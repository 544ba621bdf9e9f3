"""What all figures are made of: a canvas that keeps text as text, and boxes in lanes."""

import io
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from makespan.charts.drawing import INK, Bar, Style

_WIDE_FONTS = (
    "Noto Sans CJK JP", "Hiragino Sans", "PingFang SC", "Yu Gothic", "Microsoft YaHei",
    "IPAexGothic", "Arial Unicode MS",
)  # fmt: skip
_MAX_VECTOR_BARS = 20_000


class Chart(Figure):
    """A figure that keeps text as text in SVG, and shows itself in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def draw_boxes(axes: Axes, bars: Sequence[Bar], scale: int, style: Style, **looks: Any) -> None:
    lane, start, end = np.array(bars, float).reshape(-1, len(Bar._fields)).T[:3]
    x = np.stack((start, start, end, end), axis=1) / scale
    y = lane[:, None] - 0.5 + np.array([style.top, style.bottom, style.bottom, style.top])
    boxes = PolyCollection(list(np.stack((x, y), axis=2)), label=style.label, **looks)
    boxes.set_rasterized(len(bars) > _MAX_VECTOR_BARS)
    axes.add_collection(boxes, autolim=False)


def printable(text: object, length: int) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def text_style(size: float) -> dict[str, Any]:
    """For any text of the user's: dollar signs are not mathematics, and CJK finds a font."""
    return {"fontsize": size, "color": INK, "parse_math": False, "fontfamily": _fonts()}


def text_width(text: str) -> float:
    """Roughly, in multiples of the font's size."""
    return sum(1 if c >= "\u1100" or c in "MWmw" else 0.72 if c.isupper() else 0.64 for c in text)


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]

"""What all charts are made of: a figure, lanes, and labelled bars."""

import colorsys
import io
import warnings
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from makespan.models.problems import Problem

Colour = tuple[float, float, float]

INK, FAINT, ALERT = "#1f2933", "#d9dee3", "#c0392b"
_WIDE_FONTS = (
    "Noto Sans CJK JP", "Hiragino Sans", "PingFang SC", "Yu Gothic", "Microsoft YaHei",
    "IPAexGothic", "Arial Unicode MS",
)  # fmt: skip
_MAX_LABELS = 2500
_MAX_LANE_LABELS = 130
_MAX_VECTOR_BARS = 20_000


class Bar(NamedTuple):
    lane: int
    start: int
    end: int
    job: int


class Chart(Figure):
    """A figure that keeps text as text in SVG, and shows itself in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def new_chart(
    title: str, lanes: int, bars: Sequence[Bar], panels: int = 0
) -> tuple[Chart, list[Axes]]:
    """Axes for the lanes, and under them `panels` more on the same time axis."""
    crowd = max(Counter(bar.lane for bar in bars).values(), default=1)
    heights = [min(0.5 + 0.36 * min(lanes, 20) + 0.15 * max(0, lanes - 20), 22)] + [1.1] * panels
    size = min(max(10, 0.26 * crowd), 28), sum(heights) + 0.9
    chart = Chart(figsize=size, dpi=110, layout="constrained")
    axes = list(chart.subplots(1 + panels, sharex=True, squeeze=False, height_ratios=heights)[:, 0])
    axes[0].set_title(printable(title, 120), loc="left", **text_style(11))
    axes[-1].set_xlabel("time", **text_style(9))
    for panel in axes:
        panel.spines[["top", "right", "left"]].set_visible(False)
        panel.tick_params(labelsize=8, colors=INK, left=False)
        panel.grid(axis="x", color=FAINT, linewidth=0.6)
        panel.set_axisbelow(True)
    return chart, axes


def draw_lanes(
    axes: Axes, problem: Problem, lanes: Sequence[object], bars: Sequence[Bar], until: int = 0
) -> None:
    """Bars coloured by job, and named where the name fits. Time runs at least to `until`."""
    scale, end = problem.scale, max(until, 1, *(bar.end for bar in bars))
    axes.set(xlim=(0, end / scale * 1.005), ylim=(len(lanes) - 0.4, -0.6))
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=scale == 1, steps=[1, 2, 5, 10]))
    shown = range(0, len(lanes), -(-len(lanes) // _MAX_LANE_LABELS))
    axes.set_yticks(shown, [printable(lanes[lane], 28) for lane in shown], **text_style(8))

    solid = [bar for bar in bars if bar.end > bar.start]
    edge = 0.5 if len(solid) < 3000 else 0
    colours = [job_colour(bar.job) for bar in solid]
    draw_boxes(axes, solid, scale, 0.8, facecolors=colours, edgecolors="white", linewidths=edge)
    if marks := [bar for bar in bars if bar.end == bar.start]:
        places = [bar.start / scale for bar in marks], [bar.lane for bar in marks]
        axes.scatter(*places, marker="D", s=14, color=INK, zorder=3, clip_on=False)

    width, height = np.array(axes.figure.bbox.size) * 72 / axes.figure.dpi
    if height / len(lanes) >= 9:
        _name_bars(axes, problem, solid, (width - 70) / end)


def draw_boxes(axes: Axes, bars: Sequence[Bar], scale: int, height: float, **style: Any) -> None:
    lane, start, end, _ = np.array(bars, float).reshape(-1, 4).T
    x = np.stack((start, start, end, end), axis=1) / scale
    y = lane[:, None] + np.array([-1, 1, 1, -1]) * height / 2
    boxes = PolyCollection(list(np.stack((x, y), axis=2)), **style)
    boxes.set_rasterized(len(bars) > _MAX_VECTOR_BARS)
    axes.add_collection(boxes, autolim=False)


def job_colour(job: int) -> Colour:
    """Steps of the golden angle keep any run of jobs apart; three shades help with many."""
    return colorsys.hls_to_rgb((0.58 + job * 0.381966) % 1, (0.70, 0.80, 0.62)[job % 3], 0.58)


def job_name(problem: Problem, job: int) -> str:
    return problem.job_names[job] or str(job)


def printable(text: object, length: int) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def text_style(size: float) -> dict[str, Any]:
    """For any text of the user's: dollar signs are not mathematics, and CJK finds a font."""
    return {"fontsize": size, "color": INK, "parse_math": False, "fontfamily": _fonts()}


def _name_bars(axes: Axes, problem: Problem, bars: list[Bar], points_a_tick: float) -> None:
    for bar in sorted(bars, key=lambda bar: bar.start - bar.end)[:_MAX_LABELS]:
        name, room = (
            printable(job_name(problem, bar.job), 28),
            (bar.end - bar.start) * points_a_tick,
        )
        letters = sum(0.64 if letter < "\u1100" else 1 for letter in name)
        size = min(9.0, (room - 1) / letters)
        upright = size < 6 and room >= 6 and letters <= 3.3
        if size >= 6 or upright:
            middle = (bar.start + bar.end) / 2 / problem.scale
            style = {**text_style(max(size, 6)), "rotation": 90 * upright, "in_layout": False}
            axes.text(middle, bar.lane, name, ha="center", va="center", **style)


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]

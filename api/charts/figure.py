"""Painting a drawing with matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.ticker import MaxNLocator

from makespan.charts.canvas import Chart, draw_boxes, printable, text_style, text_width
from makespan.charts.drawing import (
    ALERT,
    CRITICAL,
    FAINT,
    INK,
    LOAD,
    WORK,
    Arrow,
    Drawing,
    Panel,
    Section,
    job_colour,
)

_MAX_LABELS = 2500
_MAX_LANE_LABELS = 130
_MAX_JOB_LANES = 130  # under the lanes of machines
_MAX_LEGEND = 60  # jobs
_MAX_ARROWS = 150
_MAX_OUTLINED = 3000  # bars, beyond which edges would hide them
_MAX_BANDS = 200
_MARGIN = 1.2  # inches beside the lanes
_BAND, _ARROW = "#eef1f4", "#7b8794"


def draw(drawing: Drawing) -> Chart:
    sections, width = _sections(drawing), _width(drawing)
    heights = [_height(section) for section in sections] + [1.1] * len(drawing.panels)
    size = width, sum(heights) + 0.9 + 0.4 * bool(drawing.period or drawing.clock)
    chart = Chart(figsize=size, dpi=110, layout="constrained")
    grid = chart.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
    axes = list(grid[:, 0])
    axes[0].set_title(printable(drawing.title, 120), loc="left", **text_style(11))
    _draw_time(axes, drawing, width)
    all_named = True
    for section, lanes, height in zip(sections, axes, heights, strict=False):
        _draw_section(lanes, drawing, section)
        if section.name == "machines":
            all_named = _name_bars(lanes, drawing, section, width, height)
    for panel, levels in zip(drawing.panels, axes[len(sections) :], strict=True):
        _draw_panel(levels, drawing, panel)
    _draw_legend(chart, drawing, with_jobs=not all_named and len(sections) == 1)
    return chart


def _sections(drawing: Drawing) -> list[Section]:
    """Jobs have lanes beside the machines if there is more to see: due times, tails or lags."""
    first, *others = drawing.sections
    for jobs in others:
        has_due = any(style.shape == "mark" for style, _ in jobs.painted())
        is_telling = has_due or jobs.arrows or drawing.words.problem.kind == "single-machine"
        if is_telling and len(jobs.lanes) <= _MAX_JOB_LANES:
            return [first, jobs]
    return [first]


def _width(drawing: Drawing) -> float:
    """In inches: enough for most bars to hold a name, if need be on its side."""
    section = drawing.sections[0]
    lengths = [bar.end - bar.start for bar in section.bars if bar.end > bar.start]
    if section.name == "jobs" or not lengths:
        return 10
    longest = max(map(text_width, set(drawing.short_names)))
    points = 8 if longest <= 3.3 else min(6.5 * longest, 30)
    wanted = drawing.until / np.quantile(lengths, 0.2) * points / 72 + _MARGIN
    return float(np.clip(wanted, 10, 24 if len(lengths) <= _MAX_LABELS else 16))


def _height(section: Section) -> float:
    lanes = len(section.lanes)
    if section.name == "jobs":
        return min(0.4 + 0.26 * min(lanes, 12) + 0.16 * max(0, lanes - 12), 22)
    return min(0.4 + 0.36 * min(lanes, 30) + 0.15 * max(0, lanes - 30), 22)


def _draw_time(axes: list[Axes], drawing: Drawing, width: float) -> None:
    scale, last = drawing.words.problem.scale, axes[-1]
    last.set_xlim(0, drawing.until / scale * 1.005)
    last.set_xlabel(drawing.axis_label, **text_style(9))
    if drawing.clock:
        labels = drawing.clock.labels(drawing.until, int(width))
        last.set_xticks([time / scale for time in labels], list(labels.values()))
    else:
        ticks = MaxNLocator(int(1.2 * width), integer=scale == 1, steps=[1, 2, 5, 10])
        last.xaxis.set_major_locator(ticks)
    for panel in axes:
        panel.spines[["top", "right", "left"]].set_visible(False)
        panel.tick_params(labelsize=8, colors=INK, left=False)
        panel.grid(axis="x", color=FAINT, linewidth=0.6)
        panel.set_axisbelow(True)
    if drawing.period:
        _draw_periods(axes[0], drawing.until // drawing.period, drawing.period / scale)


def _draw_periods(axes: Axes, periods: int, length: float) -> None:
    """Every other one is shaded, and they are numbered from 1 along the top."""
    axes.grid(False)
    if periods <= _MAX_BANDS:
        for period in range(0, periods, 2):
            axes.axvspan(period * length, (period + 1) * length, color=_BAND, lw=0, zorder=0)
    ticks = MaxNLocator(25, integer=True, steps=[1, 2, 5, 10]).tick_values(0, periods)
    numbers = [int(tick) for tick in ticks if 1 <= tick <= periods]
    top = axes.secondary_xaxis("top")
    top.set_xticks([(number - 0.5) * length for number in numbers], list(map(str, numbers)))
    top.tick_params(labelsize=8, colors=INK, length=0)
    top.spines["top"].set_visible(False)
    top.set_xlabel("period", **text_style(9))


def _draw_section(axes: Axes, drawing: Drawing, section: Section) -> None:
    scale, lanes = drawing.words.problem.scale, section.lanes
    axes.set_ylim(len(lanes) - 0.4, -0.6)
    shown = range(0, len(lanes), -(-len(lanes) // _MAX_LANE_LABELS))
    axes.set_yticks(shown, [printable(lanes[lane], 28) for lane in shown], **text_style(8))

    solid = [bar for bar in section.bars if bar.end > bar.start]
    is_sparse = len(solid) < _MAX_OUTLINED
    colours = list(map(job_colour, range(drawing.words.problem.num_jobs)))
    looks: dict[str, Any] = {"edgecolors": "white", "linewidths": 0.5 * is_sparse, "zorder": 2}
    draw_boxes(axes, solid, scale, WORK, facecolors=[colours[bar.job] for bar in solid], **looks)
    if instants := [bar for bar in section.bars if bar.end == bar.start]:
        places = [bar.start / scale for bar in instants], [bar.lane for bar in instants]
        axes.scatter(*places, marker="D", s=14, color=INK, zorder=3, clip_on=False)
    for style, bars in section.painted():
        if style.shape == "mark":
            places = [bar.start / scale for bar in bars], [bar.lane for bar in bars]
            axes.scatter(*places, 110, style.colour, marker="|", label=style.label, zorder=4)
        elif style is not CRITICAL:
            looks = {"linewidths": 0, "zorder": 1 if style.shape == "under" else 3}
            draw_boxes(axes, bars, scale, style, facecolors=style.colour, **looks)
        elif is_sparse:
            looks = {"facecolors": "none", "linewidths": 1.1, "zorder": 2.5}
            draw_boxes(axes, bars, scale, style, edgecolors=style.colour, **looks)
    for arrow in section.arrows if len(section.arrows) <= _MAX_ARROWS else ():
        _draw_arrow(axes, arrow, scale)


def _draw_arrow(axes: Axes, arrow: Arrow, scale: int) -> None:
    """Along the source's lane, and then across to the edge of the target."""
    source, target = arrow
    side = 0.4 * np.sign(target.lane - source.lane)
    patch = FancyArrowPatch(
        (source.end / scale, source.lane), (target.start / scale, target.lane - side),
        arrowstyle="-|>", connectionstyle="angle,angleA=0,angleB=90" if side else "arc3",
        mutation_scale=7, shrinkA=0, shrinkB=0, color=_ARROW, linewidth=0.7, zorder=1.5,
    )  # fmt: skip
    axes.add_artist(patch).set_in_layout(False)


def _name_bars(axes: Axes, drawing: Drawing, section: Section, width: float, height: float) -> bool:
    """The name where it fits, or else the short one. Returns whether all have their full name."""
    points_a_tick = (width - _MARGIN) * 72 / drawing.until
    across = 0.8 * 72 * height / (len(section.lanes) + 0.2)
    bars = sorted((b for b in section.bars if b.end > b.start), key=lambda b: b.start - b.end)
    in_full = 0
    for bar in bars[:_MAX_LABELS] if across >= 7 else ():
        along = (bar.end - bar.start) * points_a_tick - 1.5
        full, short = drawing.job_names[bar.job], drawing.short_names[bar.job]
        for name, room, rotation in ((full, along, 0), (short, along, 0), (short, across, 90)):
            text = printable(name, 28)
            size = min(8 if rotation == 0 else 7, room / text_width(text))
            if size >= 6 and along >= 5:
                middle = (bar.start + bar.end) / 2 / drawing.words.problem.scale
                style = {**text_style(size), "rotation": rotation, "in_layout": False}
                axes.text(middle, bar.lane, text, ha="center", va="center", **style)
                in_full += name == full
                break
    return in_full == len(bars)


def _draw_panel(axes: Axes, drawing: Drawing, panel: Panel) -> None:
    scale = drawing.words.problem.scale
    times = np.array(panel.times) / scale
    axes.fill_between(times, panel.load, step="post", color=LOAD, lw=0, label="load")
    if panel.capacity:
        edges = np.array([*panel.capacity_times, drawing.until]) / scale
        axes.stairs(panel.capacity, edges, baseline=None, color=ALERT, label="capacity")
    axes.set_ylim(0, 1.12 * max(1, *panel.capacity, *panel.load))
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.set_ylabel(printable(panel.name, 14), **text_style(8))


def _draw_legend(chart: Chart, drawing: Drawing, *, with_jobs: bool) -> None:
    by_label = {
        label: handle
        for axes in chart.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    handles, labels = list(by_label.values()), list(by_label)
    if with_jobs and len(drawing.job_names) <= _MAX_LEGEND:
        handles += [Patch(color=job_colour(job)) for job in range(len(drawing.job_names))]
        labels += [printable(name, 28) for name in drawing.job_names]
    if not labels:
        return
    column = (max(map(text_width, labels)) + 4) * 8 / 72
    columns = max(1, min(len(labels), int((chart.get_figwidth() - 0.5) / column)))
    chart.set_figheight(chart.get_figheight() + 0.18 * -(-len(labels) // columns))
    # matplotlib would drop a label that begins with an underscore.
    legend = chart.legend(
        handles, ["x" * len(label) for label in labels],
        loc="outside lower right", ncols=columns, frameon=False, fontsize=8, columnspacing=1,
    )  # fmt: skip
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **text_style(8))

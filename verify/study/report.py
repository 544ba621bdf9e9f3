"""A study's `report.html`, which needs no other file."""

import base64
import io
import warnings
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import jinja2
from matplotlib.figure import Figure

from makespan.models.formats.files import write_text
from makespan.models.formats.schedules import answer_from
from makespan.models.problems import Problem
from makespan.verify.study import plots
from makespan.verify.study.folder import Record
from makespan.verify.study.outcome import COLUMNS, Study, without_repeats
from makespan.verify.study.tally import Tally, Worst

Draw = Callable[[Problem, object, str], Figure]

_MAX_DRAWN, _MAX_DRAWN_STEPS = 4, 3000
_PLOTS = {
    plots.ratio_by_group: "Mean ratio, with a 95% confidence interval over the instances. Where "
    "an optimum is not proved, the point is the ratio to the best known, and the pale bar reaches "
    "to the ratio to the bound.",
    plots.shares_by_group: "Share of optimal runs. The grey mark is the share of instances whose "
    "optimum is proved, which no method can pass.",
    plots.performance_profile: "Performance profile over all groups: the higher a curve, the "
    "better. A failed run is within no ratio.",
    plots.time_by_group: "Mean time of a run, without compilation.",
}


def write_report(study: Study, tally: Tally, about: Record, draw: Draw) -> None:
    source = (files(__package__) / "report.html.jinja").read_text("utf-8")
    measures = study.measures
    page = (
        jinja2.Environment(autoescape=True, trim_blocks=True)
        .from_string(source)
        .render(
            study=study,
            about=about,
            columns=COLUMNS,
            without_repeats=without_repeats,
            plots=[(_image(plot(measures)), text) for plot, text in _PLOTS.items() if measures],
            pairs=[_pair(case, draw) for case in _to_draw(tally)],
        )
    )
    write_text(study.folder / "report.html", page)


def _to_draw(tally: Tally) -> list[Worst]:
    """Every method's worst comes before any method's second worst."""
    ranked = [
        (rank, case)
        for own in tally.worst.values()
        for rank, case in enumerate(sorted(own, reverse=True))
        if case.instance.problem.num_steps <= _MAX_DRAWN_STEPS
    ]
    ranked.sort(key=lambda entry: (entry[0], -entry[1].low))
    return [case for _, case in ranked[:_MAX_DRAWN]]


def _pair(case: Worst, draw: Draw) -> dict[str, Any]:
    """The poor schedule and the best one, on one time axis."""
    problem, records = case.instance.problem, (case.run, case.best)
    titles = [f"{r['method']}: {problem.objective_name} {r['objective']}" for r in records]
    figures = [
        draw(problem, answer_from(record, problem)["schedule"], title)
        for record, title in zip(records, titles, strict=True)
    ]
    share_time_axis(figures)
    images = list(zip(map(_image, figures), titles, strict=True))
    return {"name": case.instance.name, "ratio": case.low, "run": case.run, "images": images}


def share_time_axis(figures: list[Figure]) -> None:
    starts, ends = zip(*(figure.axes[0].get_xlim() for figure in figures), strict=True)
    width = max(figure.get_figwidth() for figure in figures)
    for figure in figures:
        figure.set_figwidth(width)
        figure.axes[0].set_xlim(min(starts), max(ends))


def _image(figure: Figure) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the browser will find
        figure.savefig(image := io.BytesIO(), format="svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"

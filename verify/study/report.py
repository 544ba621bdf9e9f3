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
from makespan.verify.study.outcome import Study
from makespan.verify.study.tally import Tally, Worst

Draw = Callable[[Problem, object, str], Figure]

_PLOTS = {
    plots.ratio_by_size: "Ratio by size, with 95% confidence intervals over the instances. Where "
    "an optimum is not proved, the point is the ratio to the best known, and the pale bar reaches "
    "up to the ratio to the bound.",
    plots.performance_profile: "Performance profile. A failed run is within no ratio.",
    plots.time_by_size: "Time by size, without compilation.",
    plots.shares_by_size: "Share of optimal runs. The grey line is the share of instances whose "
    "optimum is proved.",
}


def write_report(study: Study, tally: Tally, about: Record, draw: Draw) -> None:
    methods = tally.by_method()
    source = (files(__package__) / "report.html.jinja").read_text("utf-8")
    page = (
        jinja2.Environment(autoescape=True, trim_blocks=True)
        .from_string(source)
        .render(
            study=study,
            about=about,
            plots=[(_image(plot(methods)), caption) for plot, caption in _PLOTS.items() if methods],
            worst=[_worst(worst, draw) for worst in sorted(tally.worst, reverse=True)],
        )
    )
    write_text(study.folder / "report.html", page)


def _worst(worst: Worst, draw: Draw) -> dict[str, Any]:
    problem, images = worst.instance.problem, []
    for record in (worst.run, worst.best):
        title = f"{record['method']}: {problem.objective_name} {record['objective']}"
        images.append(
            (_image(draw(problem, answer_from(record, problem)["schedule"], title)), title)
        )
    return {"name": worst.instance.name, "ratio": worst.low, "run": worst.run, "images": images}


def _image(figure: Figure) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of glyphs that the browser will find
        figure.savefig(image := io.BytesIO(), format="svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"

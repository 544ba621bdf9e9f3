"""A drawing as one web page that needs no other file. `page.js` paints it."""

from collections.abc import Sequence
from contextlib import suppress
from html import escape
from importlib.resources import files
from typing import Any

from makespan.charts import clock
from makespan.charts.drawing import WORK, Bar, Drawing, Section, job_colour
from makespan.models.errors import InputError
from makespan.models.formats.files import PathLike, suffix_of, write_text
from makespan.planning.summary import findings
from makespan.planning.wording import Wording


class Page:
    """`html` is the whole page. A notebook shows it in a frame."""

    def __init__(self, drawing: Drawing) -> None:
        import jinja2

        folder = files(__package__)
        sources = {name: (folder / name).read_text("utf-8") for name in _SOURCES}
        environment = jinja2.Environment(loader=jinja2.DictLoader(sources), autoescape=True)
        environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
        self.html = environment.get_template(_SOURCES[0]).render(
            title=drawing.title,
            findings=findings(drawing.timetable, drawing.words),
            plan=_plan(drawing),
        )

    def save(self, path: PathLike) -> None:
        suffix_of(path, (".html",))
        write_text(path, self.html)

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts" style="width: 100%; height: 600px; border: 0"'
        return f'<iframe {frame} srcdoc="{escape(self.html)}"></iframe>'


_SOURCES = ("page.html.jinja", "page.css", "axis.js", "painting.js", "page.js")


def _plan(drawing: Drawing) -> dict[str, Any]:
    """What the script is given. A user's text reaches it only here, and is never made markup."""
    timetable, words, problem = drawing.timetable, drawing.words, drawing.words.problem
    names = zip(drawing.job_names, drawing.short_names, strict=True)
    return {
        "scale": problem.scale,
        "until": drawing.until,
        "unit": words.unit,
        "axisLabel": drawing.axis_label,
        "period": drawing.period,
        "clock": drawing.clock and drawing.clock._asdict(),
        "daySteps": clock.DAY_STEPS,
        "hourSteps": clock.HOUR_STEPS,
        "work": WORK._asdict(),
        "machines": list(map(words.machine, timetable.machines)),
        "jobs": [
            {
                "name": words.job(job),
                "labels": labels,
                "colour": job_colour(job),
                "due": timetable.due(job),
                "dueText": _due_text(words, timetable.due(job)),
                "late": timetable.lateness.get(job, 0),
            }
            for job, labels in enumerate(names)
        ],
        "tasks": [
            [words.step(*t[:2]), t.machine, t.start, t.end, t.work, problem.step_name(*t[:2])]
            for t in timetable.tasks
        ],
        "columns": _columns(drawing),
        "sections": list(map(_section, drawing.sections)),
        "panels": [panel._asdict() for panel in drawing.panels],
    }


def _due_text(words: Wording, due: int | None) -> str | None:
    with suppress(InputError):  # it is too far off to have a date
        return None if due is None else words.moment(due, end=True)
    return None


def _columns(drawing: Drawing) -> list[tuple[str, list[str]]]:
    """The family and the user's own columns, with a cell for each task."""
    problem, tasks = drawing.words.problem, drawing.timetable.tasks
    columns = [*problem.source.columns.items()] if len(tasks) == problem.num_steps else []
    if any(families := tuple(map(drawing.timetable.family, tasks))):
        columns.insert(0, ("family", families))
    return [(name, ["" if c is None else str(c) for c in cells]) for name, cells in columns]


def _section(section: Section) -> dict[str, Any]:
    def by_lane(bars: Sequence[Bar]) -> list[list[tuple[int, ...]]]:
        lanes: list[list[tuple[int, ...]]] = [[] for _ in section.lanes]
        for bar in sorted(bars):
            lanes[bar.lane].append(bar[1:])
        return lanes

    return {
        "name": section.name,
        "lanes": section.lanes,
        "bars": by_lane(section.bars),
        "layers": [{**style._asdict(), "bars": by_lane(bars)} for style, bars in section.painted()],
        "arrows": [(a.lane, a.end, a.job, b.lane, b.start, b.job) for a, b in section.arrows],
    }

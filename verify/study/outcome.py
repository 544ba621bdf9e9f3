"""What a study returns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from makespan.models.display import data_frame, html_table, text_table
from makespan.models.errors import plural
from makespan.models.formats.tables import sheets
from makespan.verify.study.tally import (
    OVERALL,
    Incident,
    Measure,
    Tally,
    grouped,
    stated,
    summarised,
)

COLUMNS = {  # of the printed table, with their meanings
    "group": "instances from one generator setting, or of one kind and size",
    "method": "as it was named",
    "runs": "instances times seeds",
    "mean ratio": "a run's ratio is its objective divided by the optimum, so 1.05 is 5% above it",
    "median": "half of the ratios are at most this",
    "spread": "the standard deviation of the ratios to the best schedules known",
    "worst ratio": "the largest ratio",
    "optimal": "the share of runs that meet a proved optimum",
    "proved": "the share of instances whose optimum is proved, by any engine",
    "failed": "runs that gave no valid schedule; they have no ratio",
    "mean time": "of a run, on one core and without compilation",
}

_RUN_COLUMNS = (
    "instance", "group", "jobs", "steps", "method", "seed", "status", "objective", "best", "bound",
    "proved", "ratio", "ratio_low", "ratio_high", "seconds",
)  # fmt: skip
_RATIO_KEYS = ("mean_ratio", "median_ratio", "ratio_stdev", "worst_ratio")
_LAST = ("median_ratio", "ratio_stdev")  # in summary.csv, where the others keep their places
_LISTED = 10


@dataclass(frozen=True, repr=False)
class Study:
    """`summary` has a row for each group and method, and `overall` one for each method.

    In both, a ratio is a number where every optimum is proved, and else [low, high].
    """

    summary: list[dict[str, Any]]
    contradictions: list[Incident]
    failures: list[Incident]
    instances: int
    proved: int
    folder: Path
    interrupted: bool = False
    overall: Sequence[dict[str, Any]] = ()
    worst: Sequence[dict[str, Any]] = ()  # each method's worst instances, and their files
    measures: Sequence[Measure] = ()

    @classmethod
    def of(cls, tally: Tally, folder: Path, interrupted: bool) -> "Study":
        measures = sorted(tally.measures, key=lambda measure: measure.instance.number)
        groups = grouped(measures, lambda measure: measure.instance.group)
        worst = [
            {
                "instance": case.instance.name,
                "method": case.run["method"],
                "seed": case.run["seed"],
                "ratio": case.low,
                "file": str(case.instance.path_in(folder / "worst")),
            }
            for case in tally.worst_cases()
        ]
        return cls(
            summary=[row for group, own in groups.items() for row in summarised(group, own)],
            contradictions=sorted(tally.contradictions),
            failures=sorted(tally.failures),
            instances=tally.instances,
            proved=tally.proved,
            folder=folder,
            interrupted=interrupted,
            overall=summarised(OVERALL, measures),
            worst=worst,
            measures=measures,
        )

    def save_summary(self) -> None:
        """Write `summary.csv` and `ratios.csv`.

        A ratio's own column is empty unless it is exact; two more hold its interval.
        """
        rows = []
        for row in (*self.summary, *self.overall):
            cells = {key: value for key, value in row.items() if key not in _LAST}
            for key in ("mean_ratio", "worst_ratio", "median_ratio"):
                cells |= zip((key, f"{key}_low", f"{key}_high"), _ends(row.get(key)), strict=True)
            rows.append(cells | {"ratio_stdev": row.get("ratio_stdev")})
        if rows:
            table: list[list[Any]] = [list(rows[0]), *(list(row.values()) for row in rows)]
            sheets.save(table, self.folder / "summary.csv", "csv")
            sheets.save([_RUN_COLUMNS, *self._runs()], self.folder / "ratios.csv", "csv")

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each run, as in `ratios.csv`."""
        frame = data_frame(list(self._runs()), _RUN_COLUMNS)
        return frame.astype(dict.fromkeys(("ratio", "ratio_low", "ratio_high"), float))

    def to_dict(self) -> dict[str, Any]:
        return {
            "contradictions": [incident._asdict() for incident in self.contradictions],
            "failures": [incident._asdict() for incident in self.failures],
            "instances": self.instances,
            "proved": self.proved,
            "summary": self.summary,
            "overall": list(self.overall),
            "worst": list(self.worst),
        }

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header, and a row of text for each group and method, the overall ones last."""
        return list(COLUMNS), [
            [
                row["group"],
                row["method"],
                str(row["runs"]),
                *(_ratio_text(row.get(key)) for key in _RATIO_KEYS),
                f"{row['optimal_share']:.1%}",
                f"{row['proved_share']:.1%}",
                str(row["failed"]),
                f"{row['mean_seconds']:.3g} s",
            ]
            for row in (*self.summary, *self.overall)
        ]

    def alarms(self) -> list[str]:
        """Lines on the first contradictions and failures."""
        lines = []
        for noun, incidents in (
            ("contradiction", self.contradictions),
            ("failed run", self.failures),
        ):
            if distinct := without_repeats(incidents):
                lines.append(f"{plural(len(incidents), noun)}:")
                for first, count in distinct[:_LISTED]:
                    more = f", and {count - 1:,} more like it" if count > 1 else ""
                    lines.append(f"  {first.instance}: {first.message} [{first.file}]{more}")
                lines += ["  ..."] * (len(distinct) > _LISTED)
        return lines

    def conclusion(self) -> str:
        text = f"{plural(self.instances, 'instance')}, {self.proved:,} with a proved optimum."
        if self.proved < self.instances:
            text += " An interval runs from the ratio to the best schedule to that to the bound."
        if unrated := sum(m.objective is not None and m.low is None for m in self.measures):
            text += f" The ratios leave out {plural(unrated, 'run')} without a positive bound."
        return text

    def _runs(self) -> Iterator[tuple[object, ...]]:
        for run in self.measures:
            known = run.instance
            yield (
                *(known.name, known.group, known.jobs, known.steps),
                *(run.method, run.seed, run.status, run.objective),
                *(known.best, known.bound, known.proved),
                *_ends(stated(run.low, run.high)),
                run.seconds,
            )

    def __repr__(self) -> str:
        return f"<Study {self.conclusion()} {plural(len(self.contradictions), 'contradiction')}>"

    def __str__(self) -> str:
        header, rows = self.table()
        return "\n".join([*self.alarms(), text_table([header, *rows]), self.conclusion()])

    def _repr_html_(self) -> str:
        alarms = escape("\n".join(self.alarms()))
        return f"<pre>{alarms}</pre>{html_table(*self.table())}<p>{self.conclusion()}</p>"


def without_repeats(incidents: Sequence[Incident]) -> list[tuple[Incident, int]]:
    """The first of those that differ only in their numbers, and how many there are."""
    alike: dict[tuple[str, str], list[Incident]] = {}
    for incident in incidents:
        wording = re.sub(r" \(and [\d,]+ others?\)|-?\d[\d.]*", "", incident.message)
        alike.setdefault((incident.method, wording), []).append(incident)
    return [(same[0], len(same)) for same in alike.values()]


def _ends(ratio: Any) -> tuple[float | None, ...]:
    """The ratio if it is exact, and its two ends."""
    return (None, *ratio) if isinstance(ratio, list) else (ratio,) * 3


def _ratio_text(value: Any) -> str:
    if value is None:
        return "-"
    ends = value if isinstance(value, list) else [value]
    return "–".join("inf" if end is None else f"{end:.4f}" for end in ends)

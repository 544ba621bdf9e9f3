"""What a study returns."""

from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from makespan.models.display import html_table, text_table
from makespan.models.errors import plural
from makespan.models.formats.tables import sheets
from makespan.verify.study.tally import Incident, Tally

_LISTED = 10


@dataclass(frozen=True, repr=False)
class Study:
    """In `summary`, a ratio is a number where every optimum is proved, and else [low, high]."""

    summary: list[dict[str, Any]]
    contradictions: list[Incident]
    failures: list[Incident]
    instances: int
    proved: int
    folder: Path
    interrupted: bool = False

    @classmethod
    def of(cls, tally: Tally, folder: Path, interrupted: bool) -> "Study":
        incidents = sorted(tally.contradictions), sorted(tally.failures)
        return cls(tally.summary(), *incidents, tally.instances, tally.proved, folder, interrupted)

    def save_summary(self) -> None:
        """A ratio's own column is empty unless it is exact; two more hold its interval."""
        rows = []
        for row in self.summary:
            cells = dict(row)
            for key in ("mean_ratio", "worst_ratio"):
                exact = not isinstance(row[key], list)
                low, high = (row[key], row[key]) if exact else row[key]
                cells |= {key: low if exact else None, f"{key}_low": low, f"{key}_high": high}
            rows.append(cells)
        if rows:
            table = [list(rows[0]), *(list(row.values()) for row in rows)]
            sheets.save(table, self.folder / "summary.csv", "csv")

    def to_dict(self) -> dict[str, Any]:
        return {
            "contradictions": [incident._asdict() for incident in self.contradictions],
            "failures": [incident._asdict() for incident in self.failures],
            "instances": self.instances,
            "proved": self.proved,
            "summary": self.summary,
        }

    def table(self) -> tuple[list[str], list[list[str]]]:
        """A header, and a row of text for each group and method."""
        header = [
            "group",
            "method",
            "runs",
            "mean ratio",
            "worst ratio",
            "optimal",
            "proved",
            "failed",
            "mean time",
        ]
        return header, [
            [
                row["group"],
                row["method"],
                str(row["runs"]),
                _ratio_text(row["mean_ratio"]),
                _ratio_text(row["worst_ratio"]),
                f"{row['optimal_share']:.1%}",
                f"{row['proved_share']:.1%}",
                str(row["failed"]),
                f"{row['mean_seconds']:.3g} s",
            ]
            for row in self.summary
        ]

    def alarms(self) -> list[str]:
        """Lines on the first contradictions and failures."""
        lines = []
        for noun, incidents in (
            ("contradiction", self.contradictions),
            ("failed run", self.failures),
        ):
            if incidents:
                lines.append(f"{plural(len(incidents), noun)}:")
                lines += [f"  {i.instance}: {i.message} [{i.file}]" for i in incidents[:_LISTED]]
                lines += ["  ..."] * (len(incidents) > _LISTED)
        return lines

    def conclusion(self) -> str:
        text = f"{plural(self.instances, 'instance')}, {self.proved:,} with a proved optimum."
        if self.proved < self.instances:
            text += " An interval runs from the ratio to the best schedule to that to the bound."
        return text

    def __repr__(self) -> str:
        return f"<Study {self.conclusion()} {plural(len(self.contradictions), 'contradiction')}>"

    def __str__(self) -> str:
        header, rows = self.table()
        return "\n".join([*self.alarms(), text_table([header, *rows]), self.conclusion()])

    def _repr_html_(self) -> str:
        alarms = escape("\n".join(self.alarms()))
        return f"<pre>{alarms}</pre>{html_table(*self.table())}<p>{self.conclusion()}</p>"


def _ratio_text(value: float | list[float] | None) -> str:
    if value is None:
        return "-"
    return "–".join(f"{end:.4f}" for end in (value if isinstance(value, list) else [value]))

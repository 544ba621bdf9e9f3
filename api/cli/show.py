"""`makespan show`."""

from typing import Any

from makespan.cli import options
from makespan.cli.output import note, say, say_json, say_table
from makespan.models.formats.reading import read
from makespan.models.formats.summary import summary
from makespan.models.formats.tables.general.writing import sheets_of
from makespan.models.formats.tables.writing import table_of
from makespan.models.problems import General, Problem

_SHORT = 40  # rows of a table that are printed


@options.with_reading_options
def show(
    reading: options.Reading, file: options.ProblemFile, as_json: options.AsJson = False
) -> None:
    """Show what is understood of a file: the role of each column, and the problem."""
    notes: list[str] = []
    problem = read(file, **reading.arguments(), on_note=notes.append)
    for text in notes:
        note(text)
    uses = problem.source.uses
    if as_json:
        about = {"summary": summary(problem), "unit": problem.source.unit, "notes": notes}
        say_json({**problem.to_dict(), **about, "columns": [use._asdict() for use in uses]})
        return
    say(summary(problem))
    if uses:
        first = 0 if any(use.sheet for use in uses) else 1
        say("")
        say_table([row[first:] for row in [("sheet", "column", "role"), *uses]])
    for title, rows in _tables(problem).items():
        say(f"\n{title}" if title else "")
        say_table(rows[: _SHORT + 1])
        if len(rows) > _SHORT + 1:
            say(f"... and {len(rows) - _SHORT - 1:,} more rows; --json shows all")


def _tables(problem: Problem) -> dict[str, list[list[Any]]]:
    if not isinstance(problem, General):
        return {"": table_of(problem)}
    return {
        title: [[row[c] for c in said] for row in rows if title != "Settings" or row[1] != ""]
        for title, rows in sheets_of(problem, template=True).items()
        if (said := [c for c in range(len(rows[0])) if any(row[c] != "" for row in rows[1:])])
    }

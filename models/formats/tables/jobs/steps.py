"""Tables with a row for each step, or for each way to do a step."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Any

from makespan.models.errors import brief
from makespan.models.formats.tables.columns.roles import LINKS
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.headers import bare, folded, rank_of, words
from makespan.models.formats.tables.jobs import choices, doubts
from makespan.models.formats.tables.jobs.labels import (
    job_column,
    job_names,
    note_stray_marks,
    numbers_in,
    own_labels,
    unified,
)
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.table import Table
from makespan.models.results.schedule import Machine

Modes = Sequence[tuple[Machine | None, Any]]

_ROW_ID = re.compile(r"id|no|nr|(task|activity)(id|no|number|code)?")
_SEQUENCE = re.compile(r"seq|order|position|reihenfolge|\bstep( no| number)?$")
_JOB_AND_STEP = (
    re.compile(r"((?:j|job)[ _]?\d+)[-_ .,/]*(?:[-_ .,/]|o|op|t|step)[ _]?(\d+)", re.IGNORECASE),
    re.compile(r"op?[ _]?\(?(\d+)[-_.,] ?(\d+)\)?", re.IGNORECASE),
    re.compile(r"op?_?(\d)(\d)", re.IGNORECASE),
)


def split_labels(table: Table) -> None:
    """In a shop, labels such as J1-O2 or O12 name a job and its step at once."""
    columns = table.having("job", "name", "step") or [0]
    if len(columns) > 1 or columns[0] in table.pinned or table.having(*LINKS):
        return
    column, timed = columns[0], table.having("duration")
    if (timed and not table.having("machine", "choices")) or table.hints.kind == "flow-shop":
        return
    stepped = re.search(r"\bop", words(table.headings[column]))
    for form in _JOB_AND_STEP if stepped else _JOB_AND_STEP[:2]:
        if not all(form.fullmatch(str(cell)) for cell in table.columns[column]):
            continue
        jobs, ranks = zip(*(form.findall(str(c))[0] for c in table.columns[column]), strict=True)
        first = {job for job, rank in zip(jobs, ranks, strict=True) if int(rank) in (0, 1, 10)}
        tens = form is _JOB_AND_STEP[2] and set(ranks) == {"0"}  # OP10, OP20
        if 1 < len(first) == len(set(jobs)) < len(jobs) and not tens:
            table.hints.note(
                f"{table.title(column)} is read as a job and its step, as in "
                f"{brief(table.columns[column][0])}; {table.option('job', column)} makes each a job"
            )
            table.roles[column] = "step"
            table.add(table.headings[column], "job", jobs)
        return


def by_job(table: Table, machine: Machine | None, durations: list[Any]) -> Work:
    """A row is a job of one step."""
    rows = list(range(len(table)))
    routes = [[[row]] for row in rows]
    return Work(*own_labels(table), routes, rows, [machine] * len(table), durations)


def by_step(table: Table, times: Times, listed: Collection[str], gaps: bool) -> Work:
    """`listed` are machines known from elsewhere. With `gaps`, a step may name none."""
    spell = choices.Spellings(listed)
    first = [] if (column := table.find("machine")) is None else [column]
    columns = [
        choices.machines_in(table, c, listed, spell, gaps or index > 0)
        for index, c in enumerate(first + table.having("choices"))
    ] or [[()] * len(table)]
    named = columns[0]
    if len(columns) > 1:
        named = [tuple(dict.fromkeys(sum(found, ()))) for found in zip(*columns, strict=True)]
    if max(map(len, named)) <= 1:
        machines = [found[0] if found else None for found in named]
        work = Work([], [], [], list(range(len(table))), machines, times.durations(table))
        return _grouped(table, work)
    lengths = _durations_of_choices(table, times, named)
    modes = [list(zip(m or [None], d, strict=True)) for m, d in zip(named, lengths, strict=True)]
    return with_modes(table, modes)


def with_modes(table: Table, modes: Sequence[Modes]) -> Work:
    """From the machines and durations that each row offers."""
    work = Work([], [])
    for row, offered in enumerate(modes):
        if not offered:
            raise table.error(table.rows[row], "no machine can do this step")
        for machine, duration in offered:
            work.add(row, machine, duration)
    return _grouped(table, work)


def _durations_of_choices(
    table: Table, times: Times, named: Sequence[tuple[Machine, ...]]
) -> list[list[Any]]:
    """One for all machines, or one for each, as in "M1/M2" and "60/70"."""
    if table.formula:
        found = [[duration] for duration in times.durations(table)]
    else:
        found = times.lists(table, table.require("duration"), choices.EITHER)
    for row, (machines, lengths) in enumerate(zip(named, found, strict=True)):
        if len(lengths) not in (1, len(machines)):
            message = f"it has {len(machines)} machines, and {len(lengths)} durations"
            raise table.error(table.rows[row], message)
    return [d * len(m or "-") if len(d) == 1 else d for m, d in zip(named, found, strict=True)]


def _grouped(table: Table, work: Work) -> Work:
    """A job's steps go by the step column, or else as they stand."""
    jobs = _jobs(table)
    doubts.refuse_other_owner(table, jobs)
    labels, ranks = _steps(table, jobs)
    if len(work.rows) > len(table):
        jobs = [jobs[row] for row in work.rows]
        labels, ranks = ([own[row] for row in work.rows] if own else [] for own in (labels, ranks))
    members: dict[str, list[int]] = {job: [] for job in jobs}
    for mode, job in enumerate(jobs):
        members[job].append(mode)
    table.used.update(table.having("mode"))
    work.ids, work.labels = list(members), labels
    note_stray_marks(filter(None, work.ids), table.hints)
    if not ranks and table.having("mode") and not labels:
        ranks = [0] * len(jobs)
    for job, modes in members.items():
        if ranks:
            modes.sort(key=ranks.__getitem__)
        keys = ranks or labels or work.rows
        if len({keys[mode] for mode in modes}) == len(modes):
            work.routes.append([[mode] for mode in modes])
        else:
            runs = (list(run) for _, run in groupby(modes, keys.__getitem__))
            steps = (_split(table, work, job, run, bool(ranks)) for run in runs)
            work.routes.append([step for found in steps for step in found])
    named = table.find("name")
    single = len(work.routes) == sum(map(len, work.routes))
    if named is not None and single and table.having(*LINKS, "mode"):
        names = table.texts(named)
        work.names = job_names(names[row] for row in work.first_rows())
    else:
        work.names = job_names(work.ids)
    return work


def _split(table: Table, work: Work, job: str, run: list[int], ranked: bool) -> list[list[int]]:
    """Rows with one label are a choice, if their machines differ."""
    if table.having("mode") or len({work.machines[mode] for mode in run}) == len(run):
        return [run]
    if not ranked:
        return [list(modes) for _, modes in groupby(run, work.rows.__getitem__)]
    step = f"step {work.labels[run[0]]}" if work.labels else "a step"
    raise table.error(
        table.rows[work.rows[run[-1]]],
        f"job {brief(job)} has {step} twice on one machine; number its steps apart, or name "
        "their column with --column step=HEADING",
    )


def _jobs(table: Table) -> list[str]:
    """Each row's job. Of several columns that could say so, the cells show which does."""
    if (column := job_column(table)) is None:
        if table.having(*LINKS) and not table.having("step"):
            return [str(row + 1) for row in range(len(table))]
        raise table.lacks("job")
    others = [c for c in table.having("job") if c != column and table.sample(c)]
    others.sort(key=lambda c: rank_of(table.headings[c]))
    vague = column not in table.pinned and _ROW_ID.fullmatch(bare(table.headings[column]))
    if vague and (owner := _owner(table, column, others)) is not None:
        column, others = owner, [column, *(c for c in others if c != owner)]
    jobs = unified(table, column, carry=True)
    for other in others:
        cells = table.columns[other]
        pairs = {pair for pair in zip(jobs, cells, strict=True) if pair[1] != ""}
        if len(pairs) == len({job for job, _ in pairs}):
            continue
        if (step := table.find("step")) is not None:
            steps = table.columns[step]
            if len({*zip(jobs, steps, cells, strict=True)}) > len({*zip(jobs, steps, strict=True)}):
                if not table.is_unique(other):  # an order of several parts, each with its route
                    parts = unified(table, other, carry=True)
                    jobs = [f"{job} {part}" for job, part in zip(jobs, parts, strict=True)]
            elif words(table.headings[other]) == "order" and table.is_numeric(other):
                table.roles[other] = "step"
        elif re.match("part|product|item|lot", bare(table.headings[other])) and len(pairs) < len(
            jobs
        ):
            parts = unified(table, other, carry=True)
            jobs = [f"{job} {part}" for job, part in zip(jobs, parts, strict=True)]
        elif "step" not in table.denied:
            table.roles[other] = "step"
    return jobs


def _owner(table: Table, column: int, others: list[int]) -> int | None:
    """The column of jobs, where the likelier one only labels the rows or the steps."""
    repeated = [c for c in others if not table.is_unique(c)]
    repeated = [c for c in repeated if not _ROW_ID.fullmatch(bare(table.headings[c]))]
    if not repeated or (table.having(*LINKS) and table.is_unique(column)):
        return None
    clear = re.search("job|order|auftrag", bare(table.headings[repeated[0]]))
    if clear or (table.having("step") and table.is_unique(column)):
        return repeated[0]
    if not table.is_unique(column) and bare(table.headings[column]) in ("id", "no", "nr"):
        return None
    raise table.error(
        table.header,
        f"both {table.title(column)} and {table.title(repeated[0])} could be the job; say "
        f"{table.option('job', column)} or {table.option('job', repeated[0])}",
    )


def _steps(table: Table, jobs: list[str]) -> tuple[list[str], list[Any]]:
    """Each row's label and rank, as far as there are any."""
    columns = [column for column in table.having("step") if table.sample(column)]
    columns.sort(key=lambda c: not _SEQUENCE.search(words(table.headings[c])))
    for column in columns:
        if (ranks := _ranks(table, column, jobs)) is not None:
            return table.texts(column), ranks
    return (unified(table, columns[0], gaps=True) if columns else []), []


def _ranks(table: Table, column: int, jobs: list[str]) -> list[Any] | None:
    said = table.sample(column)[:200]
    dotted = any(re.fullmatch(r"\d+\.\d*[1-9]0", str(cell)) for cell in said)  # 1.9, 1.10
    if 2 * sum(bool(readings(cell)) for cell in said) > len(said) and not dotted:
        return table.values(column, table.plain)
    texts = list(map(str, table.columns[column]))
    if (found := numbers_in(list(set(texts)))) is None:  # perhaps A-10, B-10 or "10 Saw"
        texts = [folded(t).removeprefix(folded(job)) for t, job in zip(texts, jobs, strict=True)]
        if (found := numbers_in(list(set(texts)))) is None:
            leading = [
                re.match(r"(?:op|step)?\W*(\d{1,9})\b", t)
                for t in map(folded, table.columns[column])
            ]
            return [int(match[1]) for match in leading if match] if all(leading) else None
    return list(map(found.__getitem__, texts))


def merge_repeats(table: Table) -> None:
    """A project may give a job a row for each of its links or resources."""
    column, listed = job_column(table), table.having(*LINKS, "resources")
    if (
        column is None
        or table.is_unique(column)
        or table.having("step", "mode", "lag", "link-type")
    ):
        return
    if not listed or "" in table.columns[column]:
        return
    members: dict[str, list[int]] = {}
    for row, label in enumerate(table.columns[column]):
        members.setdefault(folded(label), []).append(row)
    for c in set(range(len(table.roles))) - {*listed, *table.having("ignored")}:
        if any(
            len({table.columns[c][row] for row in rows} - {""}) > 1 for rows in members.values()
        ):
            return
    merged = {
        c: [
            ";".join(dict.fromkeys(str(cells[row]) for row in rows if cells[row] != ""))
            if c in listed
            else next((cells[row] for row in rows if cells[row] != ""), "")
            for rows in members.values()
        ]
        for c, cells in enumerate(table.columns)
    }
    for c in listed:
        table.require_calculated(c)
    table.keep([rows[0] for rows in members.values()])
    table.columns = list(merged.values())
    table.hints.note("rows that differ only in their links or resources are read as one job")

"""Random problems, written as people write them: the same problem or a refusal, never another."""

import csv
import io
import random

import openpyxl
import pytest

import makespan
from makespan import InputError

JOBS = ("Job", "order no", "Auftrag", "Pedido", "Työ", "JOB_ID")
TIMES = ("Duration", "processing_time", "Dauer", "Tiempo (min)", "Aika")


def labels(rng, count, *forms):
    form, first = rng.choice(forms), rng.choice((0, 1, 1, 101))
    return [form.format(n=first + k, a="ABCDEFGHIJ"[k]) for k in range(count)]


def flow_shop(rng):
    count, width = rng.randint(3, 7), rng.randint(2, 5)
    times = [[rng.randint(1, rng.choice((9, 99))) for _ in range(width)] for _ in range(count)]
    machines = labels(rng, width, "M{n}", "Machine {a}", "Kone {n}", "time_{n}")
    jobs = labels(rng, count, "J{n}", "{n}", "Job {a}")
    rows = [
        [rng.choice((*JOBS, "")), *machines],
        *([j, *t] for j, t in zip(jobs, times, strict=True)),
    ]
    if rng.random() < 0.2 and jobs[0].startswith("J"):
        rows = [list(row) for row in zip(*rows, strict=True)]
        rows[0][0] = rng.choice(("", "Machine"))
    return rows, ("flow-shop", times)


def job_shop(rng):
    count, width = rng.randint(2, 5), rng.randint(2, 4)
    machines = labels(rng, width, "M{n}", "{n}", "Cell {a}")
    routes = [[(m, rng.randint(1, 30)) for m in rng.sample(machines, width)] for _ in range(count)]
    jobs = labels(rng, count, "J{n}", "{n}", "WO-{n}")
    job, time = rng.choice(JOBS), rng.choice(TIMES)
    machine = rng.choice(("Machine", "work_center", "Máquina", "Kone"))
    named = list(zip(jobs, routes, strict=True))
    layout = rng.randrange(5)
    if layout == 0:
        rows = [[job, *(f"{word} {k + 1}" for k in range(width) for word in (machine, time))]]
        rows += [[j, *(cell for step in route for cell in step)] for j, route in named]
    elif layout == 1:
        rows = [[job, "Route"], *([j, " -> ".join(f"{m}({t})" for m, t in r)] for j, r in named)]
    elif layout == 2:
        rows = [[job, machine, time], *([j, *step] for j, route in named for step in route)]
    else:
        form, heading = rng.choice(("{}", "{}0", "OP{}0")), rng.choice(("Step", "Op", "Vaihe"))
        rows = [[job, heading, machine, time]]
        for j, route in named:
            steps = [[j, form.format(k + 1), *step] for k, step in enumerate(route)]
            rows += rng.sample(steps, width) if layout == 3 else steps
    return rows, ("job-shop", routes)


def project(rng):
    count = rng.randint(4, 8)
    ids = labels(rng, count, "{a}", "{n}", "T{n}", "Task {a}")
    times = [rng.randint(1, 12) for _ in ids]
    links = {(a, b) for b in range(count) for a in range(b) if rng.random() < 0.3} | {
        (0, 1),
        (1, 3),
    }
    forward = rng.random() < 0.3
    heading = rng.choice(("Successors", "Nachfolger") if forward else ("Depends on", "Edeltäjät"))
    joint, nothing, unit = rng.choice(",;"), rng.choice(("", "-", "NA")), rng.choice(("", " days"))
    rows = [[rng.choice(("ID", "Activity", "Tunnus")), rng.choice(TIMES[:3] + TIMES[4:]), heading]]
    for job in range(count):
        others = [ids[pair[forward]] for pair in sorted(links) if pair[not forward] == job]
        rows.append([ids[job], f"{times[job]}{unit}", joint.join(others) or nothing])
    return rows, ("project", times, links)


def mangled(rng, rows, kind):
    header, *body = rows
    by_job = header[0] not in ("", "Machine")
    if by_job and rng.random() < 0.4:
        heading, cells = rng.choice(
            (("Notes", ("rush", "")), ("Priority", (1, 2, 3)), ("% Complete", (0, 50, 100)))
        )
        place = rng.randint(1, len(header))
        header.insert(place, heading)
        for row in body:
            row.insert(place, rng.choice(cells))
    if by_job and rng.random() < 0.15:
        header, body = ["", *header], [[index, *row] for index, row in enumerate(body)]
    elif rng.random() < 0.2:
        columns = list(zip(*body, strict=True))[1:]
        timed = (h in TIMES or kind == "flow-shop" for h in header[1:])
        sums = [
            sum(map(int, c)) if t and all(str(cell).isdigit() for cell in c) else ""
            for t, c in zip(timed, columns, strict=True)
        ]
        body.append(["Total", *sums])
    if rng.random() < 0.2:
        body.insert(rng.randrange(len(body)), [])
    if rng.random() < 0.2:
        header = [f" {heading.upper()} " for heading in header]
    rows = [*rng.choice(([], [], [["Plan for week 12"], []])), header, *body]
    return [["", *row] for row in rows] if rng.random() < 0.15 else rows


def as_file(rng, rows):
    if rng.random() < 0.05:
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append([int(cell) if str(cell).isdigit() else cell for cell in row])
        book.save(file)
        return io.BytesIO(file.getvalue())
    text, quoting = io.StringIO(), rng.choice((csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    csv.writer(text, delimiter=rng.choice(",;\t"), quoting=quoting).writerows(rows)
    file = io.BytesIO(text.getvalue().encode(rng.choice(("utf-8", "utf-8-sig", "utf-16"))))
    file.name = "table.csv"
    return file


def content(problem):
    if problem.kind == "flow-shop":
        return problem.kind, [list(job) for job in problem.jobs]
    if problem.kind == "job-shop":
        return problem.kind, [[(str(s.machine), s.duration) for s in job] for job in problem.jobs]
    jobs = problem.to_dict()["jobs"]
    links = {(a, b) for a, job in enumerate(jobs) for b in job.get("successors", ())}
    return problem.kind, [job.get("duration") for job in jobs], links


@pytest.mark.parametrize("written", [flow_shop, job_shop, project])
def test_a_mangled_table_gives_its_problem_or_a_refusal(written):
    seeds, refusals = range(300), 0
    for seed in seeds:
        rng = random.Random(seed)
        rows, expected = written(rng)
        rows = mangled(rng, rows, expected[0])
        try:
            problem = makespan.read(as_file(rng, rows), on_note=lambda _: None)
        except InputError:
            refusals += 1
        else:
            assert content(problem) == expected, (seed, rows)
    assert refusals < len(seeds) / 3

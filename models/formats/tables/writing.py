"""Problems as the rows of a table."""

from typing import Any

from makespan.models.formats.tables.jobs.labels import keep_their_order
from makespan.models.problems import Problem


def table_of(problem: Problem) -> list[list[Any]]:
    """The header and the rows. A job without a name goes by its index."""
    document = problem.to_dict()
    jobs = document["jobs"]
    labels = [job.pop("name", index) for index, job in enumerate(jobs)]
    if problem.kind == "job-shop":
        return _job_shop(jobs, labels)
    if problem.kind == "project":
        return _project(document, labels)
    if problem.kind == "flow-shop":
        rows = [job["durations"] for job in jobs]
        header = document.get("machines", range(len(rows[0])))
    else:
        for job, setups in zip(jobs, _setups(document, labels), strict=False):
            job.update(period=document["period"], machines=document["machines"], **setups)
        header, rows = jobs[0], [job.values() for job in jobs]
    return [["job", *header], *([label, *row] for label, row in zip(labels, rows, strict=True))]


def _job_shop(jobs: list[dict[str, Any]], labels: list[Any]) -> list[list[Any]]:
    """Steps keep their names, unless those would put them in another order."""
    rows = [
        [label, step.get("name", index), step["machine"], step["duration"]]
        for label, job in zip(labels, jobs, strict=True)
        for index, step in enumerate(job["operations"])
    ]
    rows.insert(0, ["job", "step", "machine", "duration"])
    routes = ([step.get("name") for step in job["operations"]] for job in jobs)
    return rows if all(map(keep_their_order, routes)) else [[row[0], *row[2:]] for row in rows]


def _setups(document: dict[str, Any], labels: list[Any]) -> list[dict[str, Any]]:
    """A periodic job's cells for its setups; none in the other kinds."""
    if not isinstance(setups := document.get("setups", []), list):
        return [{"setup": setups}] * len(labels)
    return [{f"setup to {job}": time for job, time in enumerate(row)} for row in setups]


def _project(document: dict[str, Any], labels: list[Any]) -> list[list[Any]]:
    resources, jobs = document["resources"], document["jobs"]
    names = [resource.get("name", f"resource {index}") for index, resource in enumerate(resources)]
    rows: list[list[Any]] = [["job", "duration", "successors", "splittable", *names]]
    if resources:
        rows.append(
            [
                "capacity",
                "",
                "",
                "",
                *(resource.get("capacity", "calendar") for resource in resources),
            ]
        )
    for label, job in zip(labels, jobs, strict=True):
        later = "; ".join(str(labels[successor]) for successor in job["successors"])
        splittable = "yes" if job.get("splittable") else "no"
        rows.append([label, job["duration"], later, splittable, *job["demands"]])
    return rows

"""Telling a table's kind of problem by its columns, and reading it as that."""

from typing import Any

from makespan.models.formats.hints import on_lines
from makespan.models.formats.tables import one_machine
from makespan.models.formats.tables.columns import account, pairs
from makespan.models.formats.tables.columns.given import apply_given
from makespan.models.formats.tables.columns.roles import LINKS, settle_roles
from makespan.models.formats.tables.columns.times import Times
from makespan.models.formats.tables.finding import transposed
from makespan.models.formats.tables.general.lags import links_in_sheet
from makespan.models.formats.tables.general.plant import Plant
from makespan.models.formats.tables.general.problem import general_problem
from makespan.models.formats.tables.headers import says
from makespan.models.formats.tables.jobs import arrows, doubts, matrix, resources, steps, wide
from makespan.models.formats.tables.jobs.labels import job_column, machine_named, note_misspellings
from makespan.models.formats.tables.jobs.links import Link, links_of_rows, links_of_steps
from makespan.models.formats.tables.jobs.summaries import without_inactive, without_summaries
from makespan.models.formats.tables.jobs.work import Work
from makespan.models.formats.tables.shapes import reshaped
from makespan.models.formats.tables.table import Table
from makespan.models.problems import FlowShop, JobShop, Problem, Project, Resource

_SHOPS = ("job-shop", "flow-shop")
_ONE_MACHINE = ("single-machine", "periodic-jit")


def problem_in(table: Table) -> Problem:
    apply_given([table], table.hints)
    return problem_with(table, Plant({}))


def problem_with(table: Table, plant: Plant, permutation: bool = False) -> Problem:
    """The table's columns have the roles that the user gave."""
    table = reshaped(table)
    if matrix.lies_by_machine(table):
        table.hints.mention("a row is read as a machine, and a column as a job")
        table = transposed([table.header, *table.rows], table.hints, table.delimiter, table.sheet)
    arrows.find_events(table)
    settle_roles(table)
    steps.split_labels(table)
    return _Reading(table, plant, permutation).problem()


class _Reading:
    """`kind` is the pure kind that the table is laid out as, whatever rules it adds to that."""

    times: Times
    work: Work

    def __init__(self, table: Table, plant: Plant, permutation: bool) -> None:
        self.table, self.plant, self.hints = table, plant, table.hints
        self.permutation = permutation
        self.links: list[Link] = []
        resources.claim_columns(table, dict.fromkeys(plant.names("resources")))
        self.kind = self._read_wide() or self._read_long()

    def problem(self) -> Problem:
        table, times, work, plant = self.table, self.times, self.work, self.plant
        if sheet := plant.tables.get("links"):
            self.links += links_in_sheet(sheet, times, work, not table.having("step-order"))
        plant.require_listed(table, work)
        doubts.refuse_matrix_of_jobs(table, table.having(None, "times"))
        note_misspellings(work.machines, "machine", self.hints)
        demands = resources.demands_in(table, plant.resources(times, work), self.kind == "project")
        beyond = self._beyond_the_kind(demands)
        if beyond and self.hints.kind not in (None, "general") and not self.hints.objective:
            raise table.error(
                table.header,
                f"a {self.hints.kind} problem cannot hold {beyond}; leave out --problem, "
                "or --ignore that column",
            )
        if (beyond or self.hints.objective or self.hints.kind == "general") and (
            self.kind != "periodic-jit"
        ):
            problem = self._general(demands)
        else:
            with on_lines([table.rows[row].number for row in work.first_rows()], table.unit):
                problem = self._pure(demands)
        account.settle_account(table, problem)
        plant.settle_account()
        return problem.with_source(
            account.source_of(table, times, work.ids, work.step_rows, plant.tables.values())
        )

    def _read_wide(self) -> str | None:
        """The layouts without one column of durations."""
        table, listed = self.table, self.plant.names("machines")
        wide.find_listed_routes(table)
        if paired := wide.paired_columns(table) or wide.unnamed_pairs(table):
            self.times = Times(table, [timed for _, timed in paired])
            self.work = wide.from_pairs(table, self.times, listed, paired)
        elif wide.timed_columns(table):
            self.times = Times(table, [])
            self.work = wide.from_cells(table, self.times, listed)
        elif table.having("route") and not table.having("machine"):
            columns = [] if table.having("duration") else matrix.time_columns(table)
            self.times = Times(table, columns or [table.require("duration")])
            self.work = wide.from_routes(table, self.times, listed, columns)
        elif table.having("duration"):
            return None
        else:
            return self._read_matrix()
        self.links = links_of_steps(table, self.times, self.work)
        return "job-shop"

    def _read_matrix(self) -> str:
        table, hints = self.table, self.hints
        if table.having("start") and table.having("end") and not table.having(*LINKS, "times"):
            raise table.error(
                table.header,
                "this is a schedule, and a problem is needed here, with a column of durations",
            )
        if not table.having("times") and (
            hints.kind not in (None, "general", *_SHOPS)
            or hints.capacity
            or table.having("machine", "choices", "demand", "resources")
            or (table.having(*LINKS) and not wide.has_rows_of_steps(table) and not hints.kind)
        ):
            raise table.lacks("duration")
        columns = matrix.time_columns(table)
        self.times = Times(table, columns)
        if len(columns) > 1 and wide.has_rows_of_steps(table):
            matrix.require_choices(table, columns)
            self.work, kind = wide.from_machine_columns(table, self.times, columns), "job-shop"
        elif stages := wide.stages_of(table, columns):
            self.work, kind = wide.from_stages(table, self.times, stages), "job-shop"
        else:
            matrix.require_flow_shop(table, columns)
            self.work, kind = matrix.flow_work(table, self.times, columns), "flow-shop"
        self.links = links_of_steps(table, self.times, self.work)
        return kind

    def _read_long(self) -> str:
        table = self.table
        kind = self._kind()
        self.times = times = Times(table, table.having("duration"))
        if kind != "periodic-jit":
            account.require_plain_duration(table)
        if kind == "project":
            for column in table.having("machine") if not table.having("mode") else ():
                table.roles[column] = "resources"
            pairs.attach_amounts(table)
            steps.merge_repeats(table)
        if kind == "job-shop" or table.having("mode") or wide.has_rows_of_steps(table):
            gaps = self.hints.kind == "general" or bool(table.having("demand", "resources", *LINKS))
            self.work = steps.by_step(table, times, self.plant.names("machines"), gaps)
            if kind in _ONE_MACHINE:
                raise table.lacks("machine")
            self.links = links_of_steps(table, times, self.work)
            doubts.refuse_other_machines(table)
            if not self.links:
                doubts.refuse_other_order(table, self.work)
        elif kind == "project":
            links = links_of_rows(table, times) + arrows.links_of_events(table)
            links = without_inactive(table, without_summaries(table, times, links))
            self.links = [Link((link[0], 0), (link[1], 0), *link[2:]) for link in links]
            self.work = steps.by_job(table, None, times.durations(table))
        else:
            one_machine.take_deadline_as_due(table)
            listed = self.plant.names("machines")
            self.work = steps.by_job(table, 0, times.durations(table))
            if listed:  # any of them can do any job
                lengths = self.work.durations
                machines = list(map(machine_named, listed))
                self.work = steps.with_modes(table, [[(m, d) for m in machines] for d in lengths])
        return kind

    def _kind(self) -> str:
        table, hints = self.table, self.hints
        if hints.kind not in (None, "general"):
            if hints.kind in _SHOPS and not table.having("choices"):
                table.require("machine")
            return "job-shop" if hints.kind in _SHOPS else str(hints.kind)
        linked = table.having(*LINKS, "to event") or "links" in self.plant.tables
        if machines := table.having("machine", "choices"):
            return "project" if self._names_resources(machines, bool(linked)) else "job-shop"
        if linked or hints.capacity or table.having("demand", "resources", "mode"):
            return "project"
        given = (hints.period, hints.machines, hints.setup)
        if table.having("period") or any(hint is not None for hint in given):
            return "periodic-jit"
        timed = table.having("release", "tail", "due", "deadline")
        if not (timed or hints.objective or hints.kind or self.plant.tables):
            raise table.error(
                table.header,
                "the columns do not tell the problem; name those of the machines, the links or the "
                "due times with --column ROLE=HEADING, or say --problem",
            )
        repeated = (column := job_column(table)) is not None and not table.is_unique(column)
        if repeated and any(table.sample(c) and not table.is_unique(c) for c in table.having(None)):
            raise table.lacks("machine")
        if not table.having("release", "tail") and not hints.objective:
            hints.mention("read as one machine; --period makes it periodic")
        return "single-machine"

    def _names_resources(self, columns: list[int], linked: bool) -> bool:
        """Whether a column such as "Resource" is a project's, and not a shop's."""
        table, column = self.table, columns[0]
        if column in table.pinned or not says(table.headings[column], "resources"):
            return False
        key = job_column(table)
        if table.having("step") or not (linked or key is None or table.is_unique(key)):
            return False
        several = any(map(resources.names_several, set(table.columns[column])))
        return linked or several or bool(self.hints.capacity) or "resources" in self.plant.tables

    def _beyond_the_kind(self, demands: resources.Demands) -> str | None:
        """The first thing that only a general problem can hold."""
        table, work, kind = self.table, self.work, self.kind
        for column in table.having(*account.HARD):
            role = table.roles[column]
            void = (
                table.is_blank(column)
                if role in ("release", "earliest")
                else not table.sample(column)
            )
            if not void and (role, kind) != ("release", "single-machine"):
                return table.title(column)
        if work.has_choices:
            return "a choice of machines or modes"
        if self.plant.has_rules or self.permutation:
            return "what the other sheets say"
        if kind == "project":
            if len(work.routes) < len(work.rows) or set(work.machines) != {None}:
                return "jobs with steps on machines"
            return None if all(link.is_plain for link in self.links) else "links with lags or types"
        if demands.resources:
            return "resources"
        if None in work.machines:
            return "a step without a machine"
        return None if self._links_are_the_routes() else "links"

    def _links_are_the_routes(self) -> bool:
        if not self.links:
            return True
        steps = (
            (job, k) for job, route in enumerate(self.work.routes) for k in range(1, len(route))
        )
        if set(self.links) != {Link((job, k - 1), (job, k)) for job, k in steps}:
            return False
        self.links = []
        return True

    def _general(self, demands: resources.Demands) -> Problem:
        table, work = self.table, self.work
        if (column := table.find("tail")) is not None and self.kind == "single-machine":
            for row, tail in enumerate(self.times.lengths(table, column)):
                if tail:
                    work.routes[row].append([work.add(row, None, tail)])
        ordered = self.permutation or self.hints.kind == "flow-shop"
        ordered = ordered or (self.kind == "flow-shop" and self.hints.kind != "job-shop")
        return general_problem(table, self.times, work, self.links, demands, self.plant, ordered)

    def _pure(self, demands: resources.Demands) -> Problem:
        table, work = self.table, self.work
        if self.kind == "single-machine":
            return one_machine.single_machine(table, self.times, work)
        if self.kind == "periodic-jit":
            return one_machine.periodic_jit(table, self.times, work)
        if self.kind == "project":
            return self._project(demands)
        machines: list[Any] = work.machines
        if self.kind == "flow-shop":
            width = len(work.routes[0])
            rows = [work.durations[k : k + width] for k in range(0, len(work.rows), width)]
            return FlowShop(rows, machines=machines[:width], job_names=work.names)
        pairs = list(zip(machines, work.durations, strict=True))
        routes = [[pairs[mode] for (mode,) in route] for route in work.routes]
        return JobShop(routes, job_names=work.names, step_names=work.step_names())

    def _project(self, demands: resources.Demands) -> Project:
        table, work = self.table, self.work
        successors: list[list[int]] = [[] for _ in work.routes]
        for link in self.links:
            successors[link.source[0]].append(link.target[0])
        column = table.find("splittable")
        return Project(
            work.durations,
            demands.rows() or None,
            [
                Resource(resource["capacity"], name=resource["name"])
                for resource in demands.resources
            ],
            successors,
            False if column is None else table.flags(column),
            job_names=work.names,
        )

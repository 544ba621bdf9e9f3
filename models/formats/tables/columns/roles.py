"""A role for each column: by the user's word, by its heading, and by what its cells show."""

import re
from itertools import pairwise

from makespan.models.formats.tables.columns import pairs, rows
from makespan.models.formats.tables.columns.mentions import LINK_TYPES, Fit, Keys
from makespan.models.formats.tables.columns.times import has_dates, has_units, unit_of
from makespan.models.formats.tables.headers import bare, folded, rank_of, role_of, says, stem, words
from makespan.models.formats.tables.numbers import readings
from makespan.models.formats.tables.table import Table

LINKS = ("predecessors", "successors")
LIMITS = ("release", "due", "deadline", "tail", "earliest", "latest")

_COUNTED = (*LIMITS, "weight", "cost", "setup", "max-wait", "lag")
_MAX_COLUMNS = 60  # a wider table is a matrix, and is not searched for links
_TRADE = re.compile(r"crews?|trades?|gewerk|(assigned)?resources?(type|assigned|needed)?")
CREW = re.compile(r"crew|team|work|staff|people|person|\bmen\b|labou?r|res+ource|demand|^r \d")


def settle_roles(table: Table) -> None:
    """Afterwards the table has only rows of data, and a column without a role has none."""
    rows.rejoin_lists(table)
    rows.repeat_dittos(table)
    _pass_over_index(table)
    for column in table.having(None) if table.having("duration") else ():
        if not is_harmless(table, column):
            table.require_calculated(column)
    _doubt_headings(table)
    _read_longer_headings(table)
    rows.take_capacities(table)
    rows.refuse_rows_above(table)
    _run_links_on(table)
    rows.drop_totals(table)
    if len(table.roles) <= _MAX_COLUMNS:
        _find_links(table)
        _run_links_on(table)
    rows.refuse_long_rows(table)
    pairs.attach_units(table)
    _find_route(table)
    _find_duration(table)
    pairs.attach_flags(table)
    _find_machine(table)
    _find_link_type(table)
    _find_job(table)


def is_harmless(table: Table, column: int) -> bool:
    """Whether its heading or its cells show that no schedule depends on it."""
    heading = table.headings[column]
    if table.roles[column] in ("remark", "ignored", "start", "end", "name") or (
        says(heading, "estimate") and table.having("duration")
    ):
        return True
    told = says(heading, "harmless") or says(heading, "reported")
    counts = says(heading, "count") or bool(re.search(r"\b(number|no|nr)\b", words(heading)))
    return (told and not (counts and CREW.search(words(heading)))) or has_dates(table, column)


def _open(table: Table, *roles: str | None) -> list[int]:
    return [column for column in table.having(*roles) if column not in table.pinned]


def _give(table: Table, column: int, role: str) -> None:
    if role not in table.denied:
        table.roles[column] = role


def _pass_over_index(table: Table) -> None:
    """Numbers without a heading before the jobs' own labels, as pandas writes them."""
    if not table.header.cells or 0 in table.pinned or len(table.roles) < 3:
        return
    if bare(table.headings[0]) not in ("", "unnamed0") or not table.is_unique(0):
        return
    unknown = table.roles[1] is None and not _is_length(table, 1) and table.sample(1)
    labelled = unknown and (table.having("duration", "machine", "route") or not table.is_numeric(1))
    if (labelled or table.having("job")) and all(str(c).isdecimal() for c in table.sample(0)):
        table.roles[0], table.first = "remark", 1


def _doubt_headings(table: Table) -> None:
    """Take a role back where the other headings or the cells speak against it."""
    letters = [bare(heading) for heading in table.headings]
    runs = sum(len(a) == len(b) == 1 and ord(b) == ord(a) + 1 for a, b in pairwise(letters))
    for column in _open(table, *set(table.roles) - {None}):
        role, heading = table.roles[column], table.headings[column]
        if len(letters[column]) == 1 and runs > 2:  # A, B, C, D
            table.roles[column] = None
        elif role in _COUNTED and table.sample(column) and not table.is_numeric(column):
            table.roles[column] = role if has_dates(table, column) else None
        elif role == "tail" and has_dates(table, column):
            table.roles[column] = "due"
        elif (role in LIMITS and _is_computed(table, column)) or (
            role == "weight" and re.search(r"\b(kg|g|t|lbs?)\b", words(heading))
        ):
            table.roles[column] = "remark"
        elif role in LINKS and heading.startswith("#") and len(table.having(role)) > 1:
            table.roles[column] = "remark"  # a count
        elif role == "machines" and not table.is_numeric(column):
            table.roles[column] = "choices"
    clear = [c for c in table.having("duration") if len(letters[c]) > 2]
    for column in _open(table, "duration") if clear else ():
        if column not in clear:
            table.roles[column] = None


def _is_computed(table: Table, column: int) -> bool:
    """Beside a slack, an earliest start is the result of a plan, and no rule."""
    extreme = re.match("earliest|latest|fruhest", words(table.headings[column]))
    return bool(extreme) and any(says(heading, "result") for heading in table.headings)


def _read_longer_headings(table: Table) -> None:
    for column in _open(table, None)[:_MAX_COLUMNS]:
        heading = table.headings[column]
        if role := next((role for role in LINKS if says(heading, role)), None):
            if says(heading, "count") or heading.startswith("#"):
                table.roles[column] = "remark" if table.having(role) else None
            elif re.search(r"\b(type|lag)\b", words(heading)):
                _give(table, column, "lag" if "lag" in words(heading) else "link-type")
            elif not says(heading, "binding"):
                _give(table, column, role)
        elif table.is_numeric(column) or has_dates(table, column):
            role = next((r for r in ("deadline", "release", "due") if says(heading, r)), None)
            if _is_computed(table, column):
                continue
            stems = [stem(other) for other in table.headings]
            if role and not table.having(role) and stems.count(stem(heading)) == 1:
                _give(table, column, role)
        elif role_of(stem(heading)) == "resources" or (
            stem(heading) == "resource" and len(table.having("duration")) == 1
        ):
            _give(table, column, "resources")
        elif _TRADE.fullmatch(bare(heading)) and table.sample(column):
            stated = table.having("machine", "choices", "resources")
            if table.having(*LINKS) and not stated:
                _give(table, column, "resources")


def _run_links_on(table: Table) -> None:
    """Columns without a heading, after one of links, go on with its list."""
    for column in _open(table, None):
        unnamed = not table.headings[column] or stem(table.headings[column]) == "unnamed"
        follows = column and unnamed and table.roles[column - 1] in LINKS
        if follows and ((table.delimiter and table.header.cells) or _names_rows(table, column)):
            table.roles[column] = table.roles[column - 1]


def _names_rows(table: Table, column: int) -> bool:
    keys = Keys(table)
    fits = (keys.fit(column, key) for key in keys.candidates() if key != column)
    return any(fit.found > fit.unknown + fit.own for fit in fits)


def _find_links(table: Table) -> None:
    """Cells that name other jobs are links, whatever their heading."""
    keys, stated = Keys(table), table.having(*LINKS)
    for column in _open(table, None, "parent", *LIMITS):
        single = len(bare(table.headings[column])) == 1
        if says(table.headings[column], "machine") or not (column or table.headings[0]):
            continue
        if table.roles[column] in LIMITS and not single:
            continue
        plain = all(readings(cell) and "," not in str(cell) for cell in {*table.sample(column)})
        if plain and (stated or table.roles[column] in LIMITS or is_harmless(table, column)):
            continue
        if table.roles[column] is None and plain and not _has_gaps(table, column):
            continue
        fits = [(keys.fit(column, key), key) for key in keys.candidates() if key != column]
        fits = [(fit, key) for fit, key in fits if not _in_series(table, column, key)]
        fits = [(fit, key) for fit, key in fits if _are_links(table, column, fit, plain)]
        if fits:
            fit, key = max(fits, key=lambda pair: pair[0].found)
            _take_as_links(table, column, key, fit, plain)


def _in_series(table: Table, one: int, other: int) -> bool:
    return stem(table.headings[one]) == stem(table.headings[other]) != ""


def _has_gaps(table: Table, column: int) -> bool:
    """Some job waits for none."""
    return any(not readings(c) or c in (0, "0", "-1", -1) for c in set(table.columns[column]))


def _are_links(table: Table, column: int, fit: Fit, plain: bool) -> bool:
    if not fit.silent or fit.own or fit.found <= fit.unknown:
        return False
    if not plain:
        decimals = all(readings(cell) for cell in table.sample(column))  # 2,5
        return not decimals or not (fit.unknown or (fit.earlier and fit.later))
    # Small numbers fit by chance, so they need more: one direction, and no other meaning.
    crew = table.hints.capacity or table.capacities or CREW.search(words(table.headings[column]))
    series = [stem(heading) for heading in table.headings].count(stem(table.headings[column])) > 1
    several = len(set(table.sample(column)) - {0, "0"}) > 1
    one_way = not (fit.unknown or (fit.earlier and fit.later))
    return one_way and several and not crew and not (series and table.header.cells)


def _take_as_links(table: Table, column: int, key: int, fit: Fit, plain: bool) -> None:
    heading = table.headings[column]
    forward = says(heading, "forward") or fit.later > fit.earlier
    role = "successors" if forward and not says(heading, "backward") else "predecessors"
    if table.roles[column] == "parent":
        if not table.having(*LINKS):
            raise table.error(
                table.header,
                f"{table.title(column)} could name what a job waits for "
                f"({table.option('predecessors', column)}), or the summary that it belongs to "
                f"({table.option('parent', column)})",
            )
        return
    if role in table.denied or (plain and table.hints.kind == "flow-shop"):
        return
    if any(
        table.headings[other] and role_of(table.headings[other]) for other in table.having(role)
    ):
        raise table.error(
            table.header,
            f"the cells of {table.title(column)} name other jobs; say {table.option(role, column)} "
            f"beside the other links, {table.option('parent', column)} if they are summaries, "
            f"or {table.option(None, column)}",
        )
    table.roles[column] = role
    if table.roles[key] is None and not table.having("job"):
        table.roles[key] = "job"
    table.hints.note(
        f"{table.title(column)} names other jobs, and is read as their {role}; "
        f"{table.option(None, column)} leaves it out"
    )


def _find_link_type(table: Table) -> None:
    for column in _open(table, None, "remark") if table.having(*LINKS) else ():
        said = set(map(bare, set(table.sample(column))))
        beside = table.roles[column - 1] in (*LINKS, "lag") or said & {"fs", "finishtostart"}
        if said and said <= LINK_TYPES.keys() and beside and not table.having("link-type"):
            _give(table, column, "link-type")


def _find_route(table: Table) -> None:
    """Beside a column of times for each machine, cells that list those machines."""
    if table.having("duration", "route", "machine", *LINKS):
        return
    headings = {folded(heading) for heading in table.headings}
    headings |= {re.sub(r"\D", "", heading) for heading in headings}
    for column in _open(table, None, "step", "job", "remark")[-_MAX_COLUMNS:]:
        said = [cell for cell in table.sample(column)[:50] if not readings(cell)]
        routes = [re.split(r"\s*(?:->|[-–>→,;])\s*|\s+", folded(cell)) for cell in said]
        listed = all(route[1:] and all(route) and headings.issuperset(route) for route in routes)
        if column and routes and listed:
            _give(table, column, "route")


def _find_duration(table: Table) -> None:
    """In a table that is clearly no matrix, the one column that can hold it."""
    if table.having("duration", "times"):
        return
    if table.having(*LINKS) and not table.having("job", "name", "step"):
        _find_job(table)
    unknown = [c for c in _open(table, None) if table.is_numeric(c) and not has_dates(table, c)]
    timed = [c for c in unknown if _is_length(table, c)]
    if len(timed) > 1:
        timed = [c for c in timed if not is_harmless(table, c)]
    machines = [c for c in table.having("machine", "choices") if c or table.having("job")]
    machines += [c for c in _open(table, None) if _says_machine(table, c) and c not in timed]
    if table.having(*LINKS, "to event") or machines or table.hints.kind == "project":
        found = timed or [c for c in unknown if not is_harmless(table, c)]
    else:
        others = [c for c in unknown if c and c not in timed and not is_harmless(table, c)]
        found = [] if others else timed
    if len(found) == 1 and not says(table.headings[found[0]], "estimate"):
        _give(table, found[0], "duration")
        tell = table.hints.mention if timed else table.hints.note
        tell(f"{table.title(found[0])} is read as the duration; --column duration= names another")


def _is_length(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if says(heading, "binding") or re.search(r"\b(start|end|finish|completion)\b", words(heading)):
        return False
    return says(heading, "time") or bool(unit_of(heading)) or has_units(table, column)


def _says_machine(table: Table, column: int) -> bool:
    """Such as "Assigned machine", but neither "Machine 2" nor "Machine cost"."""
    heading = table.headings[column]
    if not says(heading, "machine") or stem(heading) != words(heading):
        return False
    alone = sum(says(other, "machine") for other in table.headings) == 1
    other = any(says(heading, meaning) for meaning in ("binding", "time", "count", "job"))
    return alone and not other and not re.search("cost|rate|speed|load|util", words(heading))


def _find_machine(table: Table) -> None:
    if table.having("duration") and not table.having("machine", "choices", "route"):
        for column in _open(table, None):
            if _says_machine(table, column):
                _give(table, column, "machine")
        for column in _open(table, "machines"):  # no count, if it differs from job to job
            if len(set(table.sample(column))) > 1 and not table.having("period"):
                _give(table, column, "choices")


def _find_job(table: Table) -> None:
    """Without a heading for it, the job is named by a heading's word or by the first column."""
    if table.having("job") or not table.having("duration", *LINKS):
        return
    free = [c for c in _open(table, None) if not has_dates(table, c) and table.sample(c)]
    named = [c for c in free if says(table.headings[c], "job") and not _is_length(table, c)]
    named = [
        c
        for c in named
        if re.search(r"\b(id|no|nr|num|number|code|ref)\b", words(table.headings[c]))
    ]
    first = [c for c in free if c == table.first]
    first = [c for c in first if not table.is_numeric(c) or counts_rows(table, c)]
    if table.having("name") and not table.having("machine", "choices"):
        first = [c for c in first if table.is_numeric(c)]
    for column in sorted(named, key=lambda c: rank_of(table.headings[c]))[:1] or first:
        _give(table, column, "job")


def counts_rows(table: Table, column: int) -> bool:
    """Whether it goes up as the numbers of rows do. Two rows are no evidence."""
    cells = table.columns[column][:1000]
    if len(cells) < 3 or not all(re.fullmatch(r"\d{1,15}", str(cell), re.ASCII) for cell in cells):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return steps == {1} or (steps == {10} and len(cells) > 3)

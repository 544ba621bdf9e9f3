"""The sheets that stand beside a workbook's table of steps, and their columns."""

import re

from makespan.models.formats.hints import Hints
from makespan.models.formats.tables.columns.roles import is_harmless
from makespan.models.formats.tables.finding import headed_table
from makespan.models.formats.tables.headers import bare, says, words
from makespan.models.formats.tables.sheets import Cells
from makespan.models.formats.tables.table import Table

_SORTS = {
    "settings": r"^(settings?|options|parameters|config(uration)?)$",
    "holidays": r"holiday|feiertag",
    "setups": r"set ?up|change ?over|rust",
    "downtime": r"down ?time|maintenance|unavail|outage|wartung",
    "links": r"^(links|lags|dependenc|preceden|relation)",
    "machines": r"machines?\b|work ?cent|stations|equipment|maschinen|maquinas",
    "resources": r"res+ource|recursos|capacit|crews",
}
_MACHINE = (
    r"(machine|workcent(er|re)|(work)?station|resource|equipment|maschine|maquina)s?"
    r"(id|no|name|code)?"
)
_SUPPLY = {
    "name": rf"{_MACHINE}|name|id",
    "hours": r"(working|work|opening|available|shift)?(hours|shifts?|times)|availability",
    "calendar": "calendar",
    "repeat": "repeat",
    "downtime": r"downtimes?|closed|maintenance|unavailable|outages?",
}
_COUNT = (
    r"count|number(ofmachines)?|quantity|qty|copies|(max)?units|capacity|available|amount|limit"
)
_COLUMNS = {
    "machines": {
        **_SUPPLY,
        "setup": r"(setup|changeover)s?(time)?",
        "family": r"(initial|current|start|starting)?(family|state)|setupfor",
        "count": _COUNT,
    },
    "resources": {"capacity": rf"{_COUNT}|availability", **_SUPPLY, "budget": "budget"},
    "downtime": {
        "name": _SUPPLY["name"],
        "from": r"(from|start|begin)s?(date|time)?",
        "to": r"(to|until|end|finish)s?(date|time)?",
    },
    "setups": {
        "name": _MACHINE,
        "from": r"(from|previous|before).*",
        "to": r"(to|next|after)(family|product|job|colou?r|type|group|item|part)?",
        "setup": r"(setup|changeover)s?(time)?|time|duration|minutes|hours|seconds|min",
    },
    "links": {
        "from step": r"(from|predecessor)(step|op|operation)",
        "to step": r"(to|successor)(step|op|operation)",
        "from": r"(from|pred|predecessor|before|source|dependson)(job|task|activity|order)?(id)?",
        "to": r"(to|succ|successor|after|target|task|activity|job)(job|task|activity|order)?(id)?",
        "type": r"(link|dependency|relation|relationship)?type|relationship",
        "min": r"(min|minimum)(lag)?|lag",
        "max": r"(max|maximum)(lag)?",
    },
}
_PACE = re.compile("speed|efficien|factor|utili[sz]")


def sort_of(name: str) -> str | None:
    """What a sheet's name says that it holds."""
    return next((sort for sort, form in _SORTS.items() if re.search(form, words(name))), None)


def side_table(sort: str, name: str, rows: list[Cells], hints: Hints) -> Table | None:
    """With the roles that this sort of sheet has. None if it has only a header."""
    if (table := headed_table(rows, hints, name)) is None:
        return None
    table.roles = [None] * len(table.roles)
    for role, form in _COLUMNS[sort].items():
        fitting = [c for c in table.having(None) if re.fullmatch(form, bare(table.headings[c]))]
        if fitting:
            table.roles[fitting[0]] = role
    for column in table.having("calendar"):
        if any(":" in str(cell) for cell in table.sample(column)) and not table.having("hours"):
            table.roles[column] = "hours"
    if sort == "setups" and not (table.having("to") and table.having("setup")):  # a matrix
        owner = table.roles[0] == "name" and len(table.roles) > 2 and not _holds_times(table, 1)
        table.roles = [*["name"] * owner, "from", *[None] * (len(table.roles) - 1 - owner)]
    elif sort in ("machines", "resources") and not table.having("name"):
        table.roles[0] = "name"
    return table


def _holds_times(table: Table, column: int) -> bool:
    return table.is_numeric(column) and not bare(table.headings[column]).startswith("from")


def settle_account(table: Table) -> None:
    unused = [c for c in table.having(None) if c not in table.used and not table.is_blank(c)]
    for column in unused:
        heading = table.headings[column]
        paced = _PACE.search(words(heading)) and {*map(str, table.sample(column))} - {"1", "100%"}
        if paced or (says(heading, "binding") and not says(heading, "harmless")):
            raise table.error(
                table.header,
                f"{table.title(column)} looks like a rule, and is not understood; "
                f"say {table.option(None, column)} to do without it",
            )
    if unused:
        doubted = any(table.is_numeric(c) and not is_harmless(table, c) for c in unused)
        tell = table.hints.note if doubted else table.hints.mention
        tell(f"in sheet {table.sheet!r}, these columns were not used: {table.titles(unused)}")

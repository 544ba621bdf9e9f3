"""Laying a model out in the arrays that the kernel works on."""

from itertools import accumulate, chain
from typing import Any

import numpy as np

from makespan.heuristics.learning.core.choices import FIRST_BUMP, IDLE
from makespan.heuristics.learning.core.edges import LIVE
from makespan.heuristics.learning.core.nogoods import RANKS, WATCH
from makespan.heuristics.learning.core.sharing import BOX
from makespan.heuristics.learning.core.state import ATOMS, LOWEST, NONE, ONE, Core
from makespan.heuristics.learning.model.encoding import Encoding
from makespan.heuristics.learning.model.formula import Formula
from makespan.heuristics.learning.model.supplies import TASK_FIELDS
from makespan.heuristics.learning.propagators import shop as words
from makespan.heuristics.learning.propagators.energy import FULL_CREDIT
from makespan.heuristics.learning.propagators.shop import Shop
from makespan.models.problems.times import Ints

_SLOTS, _GRAINS = 64, 8  # choices for each time, and within a mean duration
_FIRST_LEARNT, _MOST_LEARNT = 2000, 40_000
_MOST_WORDS = 2**23  # of learnt nogoods, and again of reasons
_TRAIL = (
    "changed",
    "value",
    "old",
    "previous",
    "cause",
    "detail",
    "depth",
    "repeats",
    "need",
    "shown",
)


def edge_room(edges: int, views: int) -> dict[str, Ints]:
    """For an engine's own copy of so many edges and their twins."""
    return {
        "first_live": _room(views + 1),
        "live": _room(2 * LIVE * edges),
        "due": _room(2 * edges),
    }


def _room(*sizes: int) -> Any:
    """Memory that costs nothing until it is used."""
    return np.empty(sizes, np.int64)


def _firsts(keys: Ints, count: int) -> Ints:
    return np.append(0, np.bincount(keys, minlength=count).cumsum())


def edge_arrays(edges: Ints, views: int) -> dict[str, Ints]:
    """From a row for each edge. Each also has a twin between the opposite views."""
    twins = edges.copy()
    twins[:, :2] = edges[:, 1::-1] ^ 1
    both = np.concatenate((edges, twins))
    columns = np.ascontiguousarray(both[both[:, 0].argsort(kind="stable")].T)
    names = "source", "target", "weight", "guard", "guard_key", "edge_fact"
    guarded = np.flatnonzero(columns[3] != ONE)
    return {
        **dict(zip(names, columns, strict=True)),
        "first_edge": _firsts(columns[0], views),
        "guarded": guarded[columns[3, guarded].argsort(kind="stable")],
        "first_guarded": _firsts(columns[3, guarded], views),
    }


class Layout:
    """The arrays that never change, which all engines of a model share."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding, formula = encoding, encoding.formula
        self.bounds = np.array(formula.bounds)
        self.edges = np.array(formula.edges, np.int64).reshape(-1, 6)
        self._nogoods = np.fromiter(_stored(formula), np.int64)
        self._core = {
            **edge_arrays(self.edges, len(self.bounds)),
            **_rows(formula),
            **self._choices(),
        }
        self._shop = self._steps() | self._supplies() | self._listeners()

    def _choices(self) -> dict[str, Any]:
        e = self.encoding
        counts, grain = np.array(e.formula.choices), np.zeros(len(e.formula.choices), np.int64)
        if e.supplies.timetabled:
            times = np.append(e.start, e.end) >> 1
            counts[times] = _SLOTS
            grain[times] = (int(e.problem.mode_duration.mean()) // _GRAINS).bit_length()
        views = np.repeat(np.arange(0, len(self.bounds), 2), counts)
        first = np.append(0, counts.cumsum())
        return {"first_choice": first, "grain": grain, "choice_view": views, "choices": len(views)}

    def _steps(self) -> dict[str, Any]:
        e, problem = self.encoding, self.encoding.problem
        rest = np.concatenate((e.turns[0], e.nexts[0], np.array(e.objective.ends, np.int64)))
        return {
            "steps": problem.num_steps,
            "start": e.start,
            "end": e.end,
            "end_offset": e.end_offset,
            "first_mode": problem.first_mode,
            "chosen": e.chosen[np.lexsort((problem.mode_duration, problem.mode_step))],
            "punctual": "earliness" in problem.objective,
            "rest": rest,
            "num_rest": len(rest),
            "stays": np.array(e.steps.stays, np.int64),
            "changeovers": np.array(e.pairs.changeovers, np.int64),
            **e.steps.calendars.arrays(e.steps.horizon),
        }

    def _supplies(self) -> dict[str, Any]:
        supplies = self.encoding.supplies
        tasks = np.array(supplies.tasks, np.int64).reshape(-1, len(TASK_FIELDS))
        names = "first_task", "capacity", "least_capacity", "calendar", "irregular"
        return {
            **dict(zip(TASK_FIELDS, np.ascontiguousarray(tasks.T), strict=True)),
            **{name: getattr(supplies, name) for name in names},
            "tasks": len(tasks),
        }

    def _listeners(self) -> dict[str, Any]:
        e = self.encoding
        starts, ends = e.start.tolist(), e.end.tolist()
        found = [(words.LINEAR_ROW, k, set(row[0])) for k, row in enumerate(e.formula.rows)]
        for k, row in enumerate(np.reshape(e.steps.stays, (-1, words.STAY_WORDS)).tolist()):
            start, end = starts[row[words.STAY_STEP]], ends[row[words.STAY_STEP]]
            found.append((words.STAY, k, {row[words.STAY_CHOSEN], start, start ^ 1, end, end ^ 1}))
        rows = np.reshape(e.pairs.changeovers, (-1, words.CHANGEOVER_WORDS)).tolist()
        for k, row in enumerate(rows):
            views = {row[words.ORDER_VIEW], row[words.FROM_CHOSEN], row[words.TO_CHOSEN]}
            views |= {ends[row[words.FROM_STEP]], starts[row[words.TO_STEP]] ^ 1}
            found.append((words.CHANGEOVER, k, views))
        width, first = len(TASK_FIELDS), e.supplies.first_task
        for sort, supplies in (
            (words.TIMETABLE, e.supplies.timetabled),
            (words.ENERGETIC, e.supplies.energetic),
        ):
            for k in supplies:
                tasks = e.supplies.tasks[first[k] * width : first[k + 1] * width]
                times = {*tasks[1::width], *tasks[2::width]}
                found.append((sort, k, {*times, *(view ^ 1 for view in times), *tasks[4::width]}))
        heard = [views - {ONE} | {ONE ^ 1} for _, _, views in found]  # that one wakes all at first
        keys = np.fromiter(chain.from_iterable(heard), np.int64)
        owners = np.repeat(np.arange(len(found)), list(map(len, heard)))
        return {
            "sort": [sort for sort, _, _ in found],
            "subject": [subject for _, subject, _ in found],
            "listeners": owners[keys.argsort(kind="stable")],
            "first_listener": _firsts(keys, len(self.bounds)),
        }

    def new_shop(self) -> Shop:
        tasks, count = self._shop["tasks"], len(self._shop["sort"])
        supplies = len(self._shop["capacity"])
        scratch: tuple[str, ...] = (
            "keys",
            "early",
            "late",
            "held",
            "lasting",
            "times",
            "loads",
            "suspects",
            "spare",
        )
        scratch += "head_from", "head_to", "tail_from", "tail_to"
        return Shop(
            **self._shop,
            **dict(zip(scratch, _room(len(scratch), 2 * tasks + 3), strict=True)),
            orders=np.tile(np.arange(tasks), 4),
            credit=np.full(supplies, FULL_CREDIT),
            skipped=np.zeros(supplies, np.int64),
            waiting=np.zeros(count, np.int64),
            behind=_room(count),
            front=np.full(words.SORTS, NONE),
            back=_room(words.SORTS),
        )

    def new_core(self) -> Core:
        views, choices = len(self.bounds), self._core["choices"]
        steps, tasks = self._shop["steps"], self._shop["tasks"]
        entries = min(2000 + 10 * views + 4 * steps**2, 4 * views + 2**21)
        learnt, spare = min(_MOST_LEARNT, 100 + 20 * steps**2), 4 * views + 12 * tasks + 64
        store_room = len(self._nogoods) + min(_MOST_WORDS, 200 * learnt) + spare
        reasons_room = store_room + min(_MOST_WORDS, 40 * entries)
        store = _room(reasons_room + 2 * spare)
        store[: len(self._nogoods)] = self._nogoods
        watches = 16 * WATCH * (learnt + len(self.encoding.formula.nogoods)) + 2 * WATCH * views
        by_entry = *_TRAIL, "members", "level_entries", "level_reasons", "level_parked"
        by_view = (
            "low",
            "floor",
            "last",
            "floor_step",
            "cited",
            "first_watch",
            "watch_end",
            "watch_room",
        )
        return Core(
            **self._core,
            **edge_room(len(self.edges), views),
            **{name: _room(entries + 2) for name in by_entry},
            **{name: _room(views) for name in by_view},
            **{name: _room(2 * entries + views) for name in ("derived", "derived_before")},
            **{name: np.zeros(entries + 2, np.int64) for name in ("doubted", "level_stamp")},
            **{name: _room(spare) for name in ("words", "why_view", "why_key")},
            **{name: _room(choices) for name in ("heap", "parked", "choice_key")},
            views=views,
            max_entries=entries,
            store=store,
            model_end=len(self._nogoods),
            store_room=store_room,
            reasons_room=reasons_room,
            max_learnt=min(learnt, _FIRST_LEARNT),
            most_learnt=learnt,
            watches=_room(watches),
            watches_room=watches,
            outbox=_room(BOX),
            inbox=_room(BOX),
            held=np.full(views, NONE),
            tally=_room(RANKS),
            activity=np.zeros(choices, np.int64),
            bump=FIRST_BUMP,
            place=np.full(choices, IDLE),
            guide=np.full(views // 2, LOWEST),
            log=_room(0),
            facts=len(self.encoding.formula.facts),
        )


def _stored(formula: Formula) -> Any:
    for fact, atoms in formula.nogoods:
        yield from (len(atoms), fact, *[0] * (ATOMS - 2))
        yield from chain.from_iterable(atoms)


def _rows(formula: Formula) -> dict[str, Any]:
    terms = [row for row, _, _ in formula.rows]
    return {
        "first_term": [0, *accumulate(map(len, terms))],
        "term_view": np.fromiter(chain.from_iterable(terms), np.int64),
        "factor": np.fromiter(chain.from_iterable(row.values() for row in terms), np.int64),
        "limit": [limit for _, limit, _ in formula.rows],
        "linear_fact": [fact for _, _, fact in formula.rows],
    }

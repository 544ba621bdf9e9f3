"""What the words in a table's header mean."""

import re
import unicodedata

# For each role, the clearest words first.
_SYNONYMS = {
    "job": (
        "job, job id, job no, job nr, job number, id, task id, activity id, order id, order no, "
        "task, activity, order, work order, part, product, item, lot, auftrag, vorgang, ジョブ, "
        "仕事, j, no, nr"
    ),
    "name": "name, job name, task name, activity name, 名前",
    "step": (
        "step, step no, operation, operation no, operation id, op, op no, sequence, seq, position, "
        "arbeitsgang, 工程"
    ),
    "machine": (
        "machine, machine id, machine no, machine name, work center, work centre, workstation, "
        "station, resource, maschine, 機械"
    ),
    "duration": (
        "duration, processing time, process time, proc time, operation time, run time, processing, "
        "time, length, hours, minutes, days, dauer, bearbeitungszeit, 処理時間, 加工時間, "
        "所要時間, 時間, dur, p, pj"
    ),
    "release": (
        "release, release time, release date, ready, ready time, arrival, arrival time, "
        "earliest start, available, head, r, rj"
    ),
    "tail": "tail, tail time, delivery time, delivery, q, qj",
    "due": "due, due date, due time, deadline, delivery date, termin, 納期, d, dj",
    "predecessors": (
        "predecessors, predecessor, immediate predecessors, depends on, dependencies, "
        "prerequisites, after, preds, pred, vorgänger"
    ),
    "successors": "successors, successor, immediate successors, succs, succ, nachfolger",
    "splittable": "splittable, split, preemptive, interruptible",
    "period": "period, period length",
    "machines": "machines",
    "setup": "setup, setups, setup time, changeover",
    "start": "start, start time, begin, from",
    "end": "end, end time, finish, finish time, completion, completion time, to",
    "remark": (
        "note, notes, comment, comments, remark, remarks, description, customer, priority, weight, "
        "quantity, qty, cost, price, total, total time, sum, index, unnamed 0"
    ),
}

ROLES = {
    word.replace(" ", ""): (role, rank)
    for role, words in _SYNONYMS.items()
    for rank, word in enumerate(words.split(", "))
}


def folded(cell: object) -> str:
    """Text without the differences that typing makes: case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(cell)).casefold().split())


def bare(cell: object) -> str:
    """A heading without its unit, spaces and punctuation."""
    units = r"[(\[].*[)\]]|(?<=\w)[ _]+(in[ _])?(h|hrs?|hours|min|mins|minutes|s|sec|days)$"
    return re.sub(r"[\W_]", "", re.sub(units, "", folded(str(cell)[:100])))


def role_of(cell: object) -> str | None:
    return ROLES.get(bare(cell), (None, 0))[0]

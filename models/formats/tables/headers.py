"""What the words in a table's header mean."""

# ruff: noqa: RUF001
import re
import unicodedata
from functools import lru_cache

# For each role, the clearest words first.
_SYNONYMS = {
    "job": (
        "job, job id, job no, job nr, job number, id, task id, activity id, order id, order no, "
        "manufacturing order, production order, prod order no, production order no, shop order, "
        "job num, job code, fertigungsauftrag, auftragsnummer, auftragsnr, orden de fabricación, "
        "task, activity, order, work order, part, product, item, lot, auftrag, vorgang, ジョブ, "
        "仕事, j, no, nr, jobs, tasks, activities, orders, order number, work order id, wo, "
        "task no, task number, activity no, activity code, task code, job index, part no, "
        "part id, part number, product id, trabajo, tarea, actividad, pedido, tarefa, atividade, "
        "tâche, activité, commessa, attività, lavoro, aufgabe, taak, zadanie, 工件, 任务, 订单, "
        "作業, задача, работа, заказ, 製番, オーダー, 工单, 작업, zlecenie, orden, ordem, ordine, "
        "pekerjaan, kegiatan, faaliyet, iş, zakázka, công việc"
    ),
    "name": (
        "name, job name, task name, activity name, 名前, nombre, nome, nom, 名称, vorgangsname, "
        "nombre de tarea, nom de la tâche, nome da tarefa, nome attività, taaknaam, "
        "nazwa zadania, название задачи, 任务名称, タスク名"
    ),
    "step": (
        "step, step no, operation, operation no, operation id, op, op no, sequence, seq, position, "
        "arbeitsgang, 工程, step id, step number, op id, operation number, operation index, "
        "op seq, operation sequence, sequence no, seq no, operation order, op order, operations, "
        "step name, operation name, operación, operação, operazione, reihenfolge, 工序, операция, "
        "opr seq, oper no, oper num, avo, nr operacji, operacja, operasi, operasyon, secuencia, "
        "sequência, sequenza, bewerking, 工程順, 工順, 工序号, 공정순서, 공정"
    ),
    "mode": "mode, mode no, mode id",
    "machine": (
        "machine, machine id, machine no, machine name, work center, work centre, workstation, "
        "station, resource, maschine, 機械, machine number, machine index, resource id, "
        "resource name, máquina, macchina, arbeitsplatz, maszyna, 机器, 设备, станок, "
        "stanowisko, stroj, mesin, makine, maskin, centro de trabajo, centro de trabalho, "
        "poste de charge, poste de travail, centro di lavoro, оборудование, 設備, 설비, 기계"
    ),
    "choices": (
        "eligible machines, alternative machines, alternative machine, alternate machine, "
        "alt machine, alternatives, candidate machines, allowed machines, machine options"
    ),
    "route": "route, routing, machine sequence, machines sequence, machine order",
    "resources": (
        "resources, resource names, required resources, resources required, recurso, recursos, "
        "ressource, ressources, ressourcen, risorsa, risorse, 资源, ресурс, ресурсы, "
        "ressourcennamen, noms ressources, nombres de los recursos, nomes dos recursos, "
        "nomi risorse, resourcenamen, nazwy zasobów, названия ресурсов, 资源名称, リソース名"
    ),
    "duration": (
        "duration, processing time, process time, proc time, operation time, run time, processing, "
        "time, length, hours, minutes, days, dauer, bearbeitungszeit, 処理時間, 加工時間, "
        "所要時間, 時間, dur, p, pj, durations, processing times, weeks, seconds, duración, "
        "duração, durée, durata, duur, 工期, 持续时间, 加工时间, длительность, "
        "продолжительность, durasi, waktu proses, süre, işlem süresi, czas trwania, trvání, "
        "bewerkingstijd, varaktighet, kesto, thời gian, 期間, 作業時間, 소요시간, 처리시간, pt"
    ),
    "release": (
        "release, release time, release date, ready, ready time, arrival, arrival time, "
        "earliest start, available, head, r, rj, ri"
    ),
    "tail": "tail, tail time, delivery time, delivery, q, qj",
    "due": "due, due date, due time, delivery date, termin, 納期, d, dj, di, dd",
    "deadline": "deadline, hard deadline",
    "earliest": "earliest, not before",
    "latest": "latest, latest end, not after",
    "weight": "weight, weights, w, wj, wi, tardiness weight",
    "cost": "cost",
    "family": "family, product family, setup family, setup group, familie, familia",
    "max-wait": "max wait, maximum wait, max waiting time, max wait time",
    "step-order": "step order",
    "predecessors": (
        "predecessors, predecessor, immediate predecessors, depends on, dependencies, "
        "prerequisites, after, preds, pred, prec, vorgänger, deps"
    ),
    "successors": (
        "successors, successor, immediate successors, succs, succ, nachfolger, dependents"
    ),
    "lag": "lag, lag time, time lag, min lag, desfase, posposición, décalage, zeitabstand",
    "link-type": "link type, dependency type, relationship, relationship type, relation type",
    "outline": "wbs, outline number, outline level, wbs code, edt, psp",
    "parent": "parent, parent id, parent task",
    "splittable": (
        "splittable, split, preemptive, interruptible, preemptable, preemption, can split, "
        "can be split, can be interrupted"
    ),
    "resumable": "resumable",
    "period": "period, period length",
    "machines": "machines",
    "setup": "setup, setups, setup time, changeover",
    "start": "start, start time, begin, from",
    "end": "end, end time, finish, finish time, completion, completion time, to",
    "remark": (
        "note, notes, comment, comments, remark, remarks, description, customer, priority, "
        "quantity, qty, price, total, total time, sum, index, unnamed 0, batch, status"
    ),
}

# Words within a longer heading, without their accents. They only suggest; the cells must agree.
_WORDS = {
    "predecessors": (
        r"predec|preced|depend|prereq|pre req|vorganger|anteced|antecess|anterior|poprzed|"
        r"\bpreds?\b|blocked by|waits? for|先行|紧前|前置|предшеств|voorafga|voorganger|pendahulu|"
        r"oncul|predchud|선행"
    ),
    "successors": r"succes+(or|eur|ive)|sucesor|sucessor|nachfolg|后继|紧后|後続|последоват",
    # Which way links point, once the cells show that they are links.
    "backward": r"inward|\b(prev|prior|requires|needs|follows)",
    "forward": r"outward|followed by|\b(next|blocks|unlocks|enables|siguiente|suivant)",
    "deadline": r"deadline|finish by|no later|must finish|(fecha|data|date) limite",
    "release": (
        r"releas|arriv|\bready\b|no earlier|liberac|llegada|chegada|freigabe|到达|释放|到着|"
        r"available (from|at)|earliest (possible )?start|fruhest\w* (start|beginn)|"
        r"debut au plus tot|ankunft|rilascio|kedatangan|поступлен"
    ),
    "due": (
        r"\bdue|entrega|echeance|fallig|liefer|scadenza|consegna|vencim|prazo|plazo|交货|交期|納期|"
        r"livraison|lever(tijd|datum)|teslim|batas waktu|tenggat|jatuh tempo|termin\b|срок|납기"
    ),
    "machine": r"machin|maquina|macchin|maschine|work ?cent|equipment|station|\bm ?c\b|机器|機械",
    "resources": r"res+ource|recurso|risors",
    "job": r"\b(jobs?|orders?|tasks?|activity|trabajos?|auftrag)\b",
    "time": (
        r"durat|durac|duree|dauer|\bproc|times?\b|tiempo|tempo|temps|zeit|czas|tijd|waktu|\brun|"
        r"\b(hours?|hrs|minutes|days|dias|weeks)\b|時間|时间|время|시간|suresi"
    ),
    "estimate": r"optimis|pes+imis|likely|probab|crash|\bnormal|best case|worst case",
    "count": r"\b(count|number of|num|no of|n)\b",
    "per piece": r"\b(per|each|unit|piece|pc|cycle|unitari[oa]|unitaire|pieza|pezzo)\b|stuck",
    "quantity": (
        r"\b(qty|quantity|pieces|pcs|units|cantidad|quantit[ae]|quantidade|(batch|lot) size)\b|"
        r"menge\b|stuckzahl|losgrosse|数量"
    ),
    "person": (
        r"assign|owner|responsi|\b(operators?|workers?|employees?|technician|team|who|tool|"
        r"fixture)\b|verantwort|responsa|担当"
    ),
    "urgency": r"penalt|priori|importance|weight|(tardiness|late|delay).* cost",
    "status": r"status|\b(state|estado|statut|stato)\b",
    "closed": r"^(done|complete|finished|closed|cancel|erledigt|storniert|termin[ae]|annul)",
    "result": r"\b(slack|float|late start|latest start|earl(y|iest) finish)\b|puffer",
    # A fact about a job that no schedule depends on.
    "harmless": (
        r"\b(cost[eos]*|custo|kosten|price|precio|value|revenue|profit|penalty|budget|qty|quantity|"
        r"cantidad|quantita|quantidade|quantite|menge|amount|size|weights?|peso|gewicht|poids|kg|"
        r"volume|priori[a-z]*|rank|progress|percent|completed?|done|status|slack|float|critical|"
        r"risk|variance|std|deviation|id|uid|code|index|year|date|fecha|datum|total|sum|average|"
        r"mean|makespan|tardiness|lateness|description|notes?|name|customer|milestone|level|"
        r"energy|consumption|points|effort|number|no|nr|pieces|pcs|bobot|ag[iı]rl[iı]k|waga|вес)\b"
    ),
    # Another view of the plan or of its durations.
    "reported": (
        r"\b(actual|real|baseline|remaining|planned|scheduled|start|finish|end|es|ef|ls|lf|tf|ff|work|"
        r"early|late|week|month)\b"
    ),
    "setup": r"set ?up|change ?over|rustzeit|prepara[ct]",
    # A rule that a schedule would have to keep.
    "binding": (
        r"set ?up|change ?over|rustzeit|\blag|\bdelay|\bwait|constraint|capacit|downtime|calendar|"
        r"shifts?\b|holiday|availab|eligib|alternat|overlap|\bmust\b|blocking|breakdown|"
        r"maintenance|window|start after|^(rt|at)$"
    ),
    "between steps": r"transport|transfer|travel|\bmove|\bqueue|cooling|curing|drying|teardown",
}
_PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in _WORDS.items()}
_UNITS = re.compile(
    r"[(\[].*[)\]]|(?<=\w),?[ _]+(in[ _])?(h|hrs?|hours|min|mins|minutes|s|sec|days|weeks)$|"
    r", (дн|дни|днеи|ч|час|мин|нед)\.?$"
)


def folded(cell: object) -> str:
    """Text without the differences that typing makes: case, width and spacing."""
    text = str(cell)
    if text.isascii():
        return text.lower() if text.isalnum() else " ".join(text.lower().split())
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def bare(cell: object) -> str:
    """A heading without its unit, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", _UNITS.sub("", _unaccented(str(cell)[:100])))


def words(cell: object) -> str:
    """A heading as plain words: "procTime_2" is "proc time 2"."""
    return _words(str(cell)[:100])


def stem(cell: object) -> str:
    """What the headings of a series share: "Machine 2" and "Machine B" give "machine"."""
    return " ".join(re.sub(r"\d+|(?<=\w) [a-z]$", " ", words(cell)).split())


def says(cell: object, meaning: str) -> bool:
    return bool(_PATTERNS[meaning].search(words(cell)))


def role_of(cell: object) -> str | None:
    return ROLES.get(bare(cell), (None, 0))[0]


def rank_of(cell: object) -> int:
    """Of several headings for one role, the clearest has the lowest rank."""
    return ROLES.get(bare(cell), (None, 1000))[1]


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).replace("%", " percent ")
    return " ".join(re.findall(r"\d+|[^\W\d_]+", _unaccented(spaced)))


def _unaccented(text: str) -> str:
    if (text := folded(text)).isascii():
        return text
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    return unicodedata.normalize("NFC", letters)


ROLES = {
    _unaccented(word).replace(" ", ""): (role, rank)
    for role, synonyms in _SYNONYMS.items()
    for rank, word in enumerate(synonyms.split(", "))
}

"""Lengths of time that carry their unit: `90 min`, `1h 30m`, `1:30`, or a workbook's time cell."""

import re
from datetime import time, timedelta
from fractions import Fraction

from makespan.models.errors import InputError, brief, unknown
from makespan.models.formats.dates.hours import SECOND, microseconds
from makespan.models.formats.dates.moments import plain

UNITS = ("seconds", "minutes", "hours", "days")

_WORDS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunden segundos secondes secondi сек 秒",
        "minutes": "m min mins minute minutes minuten minutos minuti menit мин минут 分 分钟 분",
        "hours": (
            "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz saat "
            "ч час часа часов 時間 小时 工时 个工时 시간"
        ),
        "days": (
            "d dy dys day days tag tage jour jours jr jrs dia dias día días giorno giorni dag "
            "dagen dzień dni hari gün дн день дня дней 日 日間 天 工作日 个工作日 일"
        ),
        "weeks": (
            "w wk wks week weeks woche wochen semaine semaines semana semanas sem settimana "
            "settimane weken minggu нед 週 週間 周"
        ),
    }.items()
    for word in words.split()
}
_TERM = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+) ?([^\W\d]+)\.?\?? ?")  # "4 days?" is an estimate
_ISO = re.compile(r"pt(?:(\d+)h)?(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def unit_named(name: object) -> str:
    if (unit := _WORDS.get(plain(str(name)))) not in UNITS:
        raise unknown("unit", name, UNITS)
    return str(unit)


def unit_in(heading: object) -> str | None:
    """The unit that a heading such as `Minutes`, `Duration (h)` or `time_sec` names."""
    words = re.findall(r"[^\W\d_]+", plain(str(heading)[:100]))
    if words == ["時間"] or (len(words) == 1 and len(words[0]) == 1):  # plain "time", or a symbol
        return None
    units = {_WORDS[word] for word in words if word in _WORDS and (word[1:] or word == words[-1])}
    return units.pop() if len(units) == 1 else None


def amounts(cell: object, mark: str | None = None) -> dict[str, Fraction] | None:
    """How much of each unit a cell holds. None if it names no unit. `mark` is the decimal one."""
    if isinstance(cell, time):
        cell = timedelta(0, cell.second, cell.microsecond, 0, cell.minute, cell.hour)
    if isinstance(cell, timedelta):
        return _by_the_clock(Fraction(microseconds(cell), SECOND))
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if match := _CLOCK.fullmatch(text := plain(cell)):
        days, hours, minutes, seconds = (Fraction(part or 0) for part in match.groups())
        return _by_the_clock(((days * 24 + hours) * 60 + minutes) * 60 + seconds)
    if (match := _ISO.fullmatch(text)) and any(match.groups()):
        parts = zip(("hours", "minutes", "seconds"), match.groups(), strict=True)
        return {unit: Fraction(n) for unit, n in parts if n and Fraction(n)} or {
            "hours": Fraction()
        }
    terms = _TERM.findall(text)
    found = {_WORDS.get(word, ""): number for number, word in terms}
    if not terms or "" in found or len(found) < len(terms) or _TERM.sub("", text):
        return None
    return {unit: _number(number, mark, cell) for unit, number in found.items()}


def _by_the_clock(seconds: Fraction) -> dict[str, Fraction]:
    return {"seconds": seconds} if seconds % 60 else {"minutes": seconds / 60}


def _number(text: str, mark: str | None, cell: str) -> Fraction:
    if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text):
        if mark is None and grouped[1] == ",":
            raise InputError(f"{brief(cell)} is unclear; say --decimal point or --decimal comma")
        if grouped[1] != (mark or "."):
            return Fraction(text.replace(grouped[1], ""))
    return Fraction(text.replace(",", "."))

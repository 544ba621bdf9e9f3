"""The mutants that no test noticed, held against equivalent.txt. It runs in mutmut's folder."""

import re
from difflib import SequenceMatcher
from fnmatch import fnmatchcase
from pathlib import Path

from mutmut.mutation.data import SourceFileMutationData
from mutmut.mutation.diff_apply import get_diff_for_mutant
from mutmut.stats import status_by_exit_code

NOTICED = ("killed", "timeout", "segfault")


def describe(name, path):
    """As in `certificates.bounds.fact: if factor «< → <=» 0:`, which outlasts edits elsewhere."""
    function = re.sub(r"makespan\.verify\.|(?<=\.)x[_ǁ]|__mutmut_\d+", "", name).replace("ǁ", ".")
    lines = get_diff_for_mutant(name, path=path).splitlines()[2:]
    old, new = (
        re.findall(r"\w+|[<>=!]=|\S| ", " ".join(x[1:].strip() for x in lines if x[0] == sign))
        for sign in "-+"
    )
    parts = []
    for change, a, b, c, d in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        was, now = "".join(old[a:b]), "".join(new[c:d])
        parts.append(was if change == "equal" else f"«{was} → {now}»")
    return f"{function}: {''.join(parts)}"


def equivalents():
    lines = Path(__file__).with_name("equivalent.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def covers(entry, mutant):
    (functions, part), (function, change) = entry.split(": ", 1), mutant.split(": ", 1)
    return fnmatchcase(function, f"*{functions}") and part in change


def verdicts():
    for path in sorted(Path("makespan/verify").rglob("*.py")):
        data = SourceFileMutationData(path=path)
        data.load()
        for name, code in data.exit_code_by_key.items():
            if code is not None:
                yield name, path, status_by_exit_code[code] in NOTICED


def report(tried):
    """Print the survivors that are not known to be equivalent, and return whether there are any."""
    entries = equivalents()
    survivors = [describe(name, path) for name, path, noticed in tried if not noticed]
    left = [mutant for mutant in survivors if not any(covers(entry, mutant) for entry in entries)]
    print(*left, sep="\n")
    print(
        f"{len(tried)} mutants tried: {len(tried) - len(survivors)} killed, "
        f"{len(survivors) - len(left)} equivalent, {len(left)} left"
    )
    return bool(left)

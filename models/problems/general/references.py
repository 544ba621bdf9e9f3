"""Finding a machine, resource, family, job or step that is given by name or by index."""

from collections.abc import Sequence
from functools import cached_property
from numbers import Number

from makespan.models.errors import InputError, brief, unknown
from makespan.models.problems.times import whole


class Index:
    def __init__(self, noun: str, names: Sequence[str | None]) -> None:
        self._noun = noun
        self._names = names

    def __len__(self) -> int:
        return len(self._names)

    def find(self, given: object) -> int:
        if isinstance(given, str):
            found = self._by_name.get(given, ())
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"{brief(given)} names more than one {self._noun}; use an index")
            if self._names and not self._by_name:
                raise InputError(
                    f"unknown {self._noun} {brief(given)}; no {self._noun} has a name, "
                    f"so use an index from 0 to {len(self) - 1}"
                )
            raise unknown(self._noun, given, self._by_name)
        if type(given) is not int:
            if not isinstance(given, Number) or isinstance(given, bool):
                raise InputError(f"expected a {self._noun}'s name or index, found {brief(given)}")
            given = whole(given, self._noun, least=None)
        if not 0 <= given < len(self):
            known = f"they are 0 to {len(self) - 1}" if len(self) else "none is listed"
            raise InputError(f"there is no {self._noun} {brief(given)}; {known}")
        return given

    def refuse_repeats(self, place: str) -> None:
        for name, found in self._by_name.items():
            if len(found) > 1:
                raise InputError(f"{place}[{found[1]}]: the name {brief(name)} is already taken")

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, name in enumerate(self._names):
            if name is not None:
                found.setdefault(name, []).append(index)
        return found

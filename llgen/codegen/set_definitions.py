"""Defines named sets by one another, so that a new member changes few definitions."""

from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

from llgen.grammar.graphs import components

Member = TypeVar("Member", bound=Hashable)


class Definition(NamedTuple, Generic[Member]):
    """The union of some named `sets` and the other `members`."""

    sets: list[str]
    members: frozenset[Member]


def definitions(
    sets: Mapping[str, frozenset[Member]], least: int
) -> dict[str, Definition[Member]]:
    """Each set by those that it holds, the largest first, and after them in the result.

    For `b = {1, 2, 3}`, `a = {1, 2}` and `c = {1, 2}`, it gives `a` as it is, `b` as `a`
    and 3, and `c` as `a`. A part is used only if it stands for at `least` so many members.
    """
    first_names: dict[frozenset[Member], str] = {}
    for name, members in sets.items():
        first_names.setdefault(members, name)
    parts = sorted((s for s in first_names if len(s) >= least), key=len, reverse=True)

    def define(name: str, whole: frozenset[Member]) -> Definition[Member]:
        if first_names[whole] != name:
            return Definition([first_names[whole]], frozenset())
        used, rest = [], whole
        for part in parts if len(whole) > least else ():
            if part < whole and len(part & rest) >= least:
                used.append(first_names[part])
                rest -= part
        return Definition(used, rest)

    found = {name: define(name, whole) for name, whole in sets.items()}
    order = components(found, lambda name: found[name].sets)
    return {name: found[name] for component in order for name in component}

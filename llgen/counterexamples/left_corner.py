"""The left-corner transform, which moves a left-recursive choice to where it is made.

`E -> E + T | T` becomes `E -> T E/E` and `E/E -> + T E/E | ε`. Derivations of the two
forms correspond one to one, and each resumed branch is then a production of its own.
"""

from collections.abc import Iterator
from dataclasses import replace

from llgen.analysis.choices import Branch
from llgen.analysis.productions import Production, Productions
from llgen.grammar.graphs import cycles
from llgen.grammar.limits import MAX_ADDED_PRODUCTIONS


def left_corner_form(plain: Productions) -> Productions:
    """Moore's variant: only cycles of left recursion change, and only for their goals."""

    def corners(symbol: str) -> list[str]:
        return [s for each in plain.rules.get(symbol, ()) for s in each.body[:1]]

    names = list(plain.names)
    replaced: set[str] = set()
    added: list[Production] = []
    for cycle in cycles(plain.names, corners):
        members = set(cycle)
        goals = [
            symbol
            for symbol in cycle
            if any(at or user.head not in members for user, at in plain.uses[symbol])
        ]
        own = sorted(production for name in cycle for production in plain.rules[name])
        if len(added) + len(goals) * len(own) <= MAX_ADDED_PRODUCTIONS:
            replaced |= members
            for goal in goals:
                after = {
                    name: f"{goal}\n{name}" for name in cycle
                }  # as no rule is named
                names += after.values()
                added += _climbing(plain, goal, own, after)
    if not added:
        return plain
    kept = [each for each in plain.productions if each.head not in replaced]
    numbered = (
        replace(p, number=n) for n, p in enumerate(added, len(plain.productions))
    )
    return Productions(tuple(names), (*kept, *numbered))


def _climbing(
    plain: Productions, goal: str, own: list[Production], after: dict[str, str]
) -> Iterator[Production]:
    """`after[x]` derives what turns a finished x into the goal."""
    for each in own:
        head, body, branch = goal, (*each.body, after[each.head]), each.branch
        if resumes := body[0] in after:
            head, body = after[body[0]], body[1:]
            branch = branch and replace(branch, resumed=True)
        yield Production(0, head, body, branch, each.guarded, True, resumes)
    # Seen from the grammar as written, a group that is complete lets its rule end.
    branch = plain.rules[goal][0].branch
    stop = Branch(branch.rule, branch.rule, None) if branch else None
    yield Production(0, after[goal], (), stop, resumes=True)

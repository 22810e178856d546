"""The left-corner transform, which moves a left-recursive choice to where it is made.

`E -> E + T | T` becomes `E -> T E/E` and `E/E -> + T E/E | ε`. Derivations of the two
forms correspond one to one, and each resumed branch is then a production of its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from llgen.analysis.choices import Branch
from llgen.analysis.productions import Production, Productions
from llgen.grammar.graphs import cycles
from llgen.grammar.limits import MAX_ADDED_PRODUCTIONS


def left_corner_form(plain: Productions) -> Productions:
    """Moore's variant: only cycles of left recursion change, and only for their goals."""

    def corners(symbol: int) -> list[int]:
        return [s for number in plain.of[symbol] for s in plain.all[number].body[:1]]

    fresh = count(plain.size)
    replaced: set[int] = set()
    added: list[Production] = []
    for cycle in cycles(range(plain.root, plain.size), corners):
        members = set(cycle)
        goals = [
            symbol
            for symbol in cycle
            if any(
                position or plain.all[user].head not in members
                for user, position in plain.uses[symbol]
            )
        ]
        own = [plain.all[n] for n in sorted(n for s in cycle for n in plain.of[s])]
        if len(added) + len(goals) * len(own) <= MAX_ADDED_PRODUCTIONS:
            replaced |= members
            for goal in goals:
                added += _climbing(plain, goal, own, {s: next(fresh) for s in cycle})
    kept = [production for production in plain.all if production.head not in replaced]
    return replace(plain, size=next(fresh), all=(*kept, *added)) if added else plain


def _climbing(
    plain: Productions, goal: int, own: list[Production], after: dict[int, int]
) -> Iterator[Production]:
    """`after[x]` derives what turns a finished x into the goal."""
    for head, body, branch, guarded, _, _ in own:
        if body and body[0] in after:
            branch = branch and replace(branch, resumed=True)
            rest = (*body[1:], after[head])
            yield Production(after[body[0]], rest, branch, guarded, True, True)
        else:
            yield Production(goal, (*body, after[head]), branch, guarded, True)
    # Seen from the grammar as written, a group that is complete lets its rule end.
    branch = plain.all[plain.of[goal][0]].branch
    stop = Branch(branch.rule, branch.rule, None) if branch else None
    yield Production(after[goal], (), stop, resumes=True)

"""The strictest class that a grammar is in, and why it misses the next stricter one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Literal

from llgen.analysis.parse_table import ParseTable, Word
from llgen.analysis.prefixes import START, Prefixes
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.vocabulary import END_KIND

SEARCH_BUDGET = 1_500_000  # symbols tried against a word; a few seconds

Fault = Literal["left-recursive", "ambiguous"]


@dataclass(frozen=True, slots=True)
class Classification:
    """`name` is None if no class fits, or if the search gave up and it is not `known`.

    `k` is the lookahead of the class. A grammar with a `fault` is LL(k) for no k.
    """

    name: str | None
    reason: str
    k: int | None = None
    known: bool = True
    fault: Fault | None = None


@dataclass(frozen=True, slots=True)
class _Clash:
    word: Word
    first: Production
    second: Production


def classify(table: ParseTable, k: int, budget: int = SEARCH_BUDGET) -> Classification:
    """The first of LL(0), simple, quasi-simple, LL(1), strong LL(2), LL(2), ... LL(k)."""
    if table.left_recursion:
        reason = f"{left_recursion_reason(table)}."
        return Classification(None, reason, fault="left-recursive")
    if not table.conflicts:
        return _within_ll1(table)
    search = _Search(table, Prefixes(table, Budget(budget)))
    try:
        return search.classify(k)
    except OverBudget:
        depth = len(search.deepest.word)
        reason = (
            f"It is not LL({depth}), because {search.describe(search.deepest)}. "
            "The search for a larger k ran out of its budget."
        )
        return Classification(None, reason, known=False)


def left_recursion_reason(table: ParseTable) -> str:
    first, *others = table.left_recursion
    if len(others) > 4:
        others[3:] = [f"{len(others) - 3} more rules in turn"]
    chain = ", which can begin with ".join([*others, first])
    return f"{first} is left-recursive: {first} can begin with {chain}"


def _within_ll1(table: ParseTable) -> Classification:
    bnf = table.bnf
    choice = next((name for name, rule in bnf.live.items() if len(rule) > 1), None)
    if choice is None:
        return Classification("LL(0)", "No rule has a choice to make.", 0)
    productions = [p for p in bnf.productions if p.head in bnf.live]
    for production in productions:
        if production.body and production.body[0] in bnf.rules:
            reason = f"production {_cite(production)} begins with a nonterminal"
            reason = f"{_decided(1)} It is not quasi-simple, because {reason}."
            return Classification("LL(1)", reason, 1)
    for production in productions:
        if not production.body:
            reason = f"production {_cite(production)} is empty"
            reason = (
                "One token decides every choice, and each production begins with a "
                f"terminal or is empty. It is not simple, because {reason}."
            )
            return Classification("quasi-simple", reason, 1)
    reason = (
        "Each production of a rule begins with a terminal of its own. It is not LL(0), "
        f"because {choice} has {len(bnf.live[choice])} productions to choose from."
    )
    return Classification("simple", reason, 1)


def _decided(k: int) -> str:
    tokens = "One token decides" if k == 1 else f"{k} tokens decide"
    return f"{tokens} every choice."


def _cite(production: Production) -> str:
    return f"{production.number} ({production})"


class _Search:
    """Lengthens, depth first, only the words on which two productions still clash."""

    def __init__(self, table: ParseTable, prefixes: Prefixes) -> None:
        self.table = table
        self.prefixes = prefixes
        rule, kind = table.conflicts[0]
        first, second, *_ = table.cells[rule][kind]
        self.deepest = _Clash((kind,), first, second)

    def classify(self, k: int) -> Classification:
        for clash in self.clashes(k, strong=False):
            if clash.word[-1] == END_KIND:
                reason = f"Some sentence has two trees: {self.describe(clash)}."
                return Classification(None, reason, fault="ambiguous")
            if len(clash.word) > len(self.deepest.word):
                self.deepest = clash
            if len(clash.word) == k:
                break
        depth = len(self.deepest.word)
        reason = f"It is not LL({depth}), because {self.describe(self.deepest)}."
        if depth == k:
            return Classification(None, reason)
        depth += 1
        for clash in self.clashes(depth, strong=True):
            if len(clash.word) == depth or clash.word[-1] == END_KIND:
                reason = (
                    f"{depth} tokens and the place of the call decide every choice. "
                    f"It is not strong LL({depth}), because {self.describe(clash)} "
                    f"unless the parser knows where {clash.first.head} was called."
                )
                return Classification(f"LL({depth})", reason, depth)
        return Classification(
            f"strong LL({depth})", f"{_decided(depth)} {reason}", depth
        )

    def clashes(self, limit: int, *, strong: bool) -> Iterator[_Clash]:
        """Words of up to `limit` tokens that select two productions of a rule.

        Both must fit at one call of the rule; for `strong`, each may have its own.
        """
        stack: list[tuple[Word, list[Production]]] = [
            ((kind,), self.table.cells[rule][kind])
            for rule, kind in reversed(self.table.conflicts)
        ]
        while stack:
            word, conflicting = stack.pop()
            reach = {p: self.prefixes.advance(START, p.body, word) for p in conflicting}
            conflicting = [
                production for production in conflicting if reach[production]
            ]
            groups: dict[int, list[Production]] = {}
            for production in conflicting:
                groups.setdefault(reach[production], []).append(production)
            clash = self.clash(word, groups, strong)
            if clash is None:
                continue
            yield clash
            if len(word) < limit and word[-1] != END_KIND:
                longer = [(*word, kind) for kind in self.table.columns]
                # The end of input goes first, since a clash on it holds for every k.
                stack += [
                    (w, conflicting) for w in [*reversed(longer[:-1]), longer[-1]]
                ]

    def clash(
        self, word: Word, groups: dict[int, list[Production]], strong: bool
    ) -> _Clash | None:
        for one, other in combinations_with_replacement(groups, 2):
            pair = (
                groups[one][:2] if one == other else [groups[one][0], groups[other][0]]
            )
            calls = [(one,), (other,)] if strong else [(one, other)]
            if len(pair) == 2 and all(
                self.prefixes.completes(pair[0].head, sides, word) for sides in calls
            ):
                return _Clash(word, pair[0], pair[1])
        return None

    def describe(self, clash: _Clash) -> str:
        both = f"{_cite(clash.first)} and {_cite(clash.second)}"
        return f"productions {both} both fit the lookahead '{self.table.spell(clash.word)}'"

"""Whole FIRST_k and FOLLOW_k sets, and the k-token table, as a course works them out.

A word of FIRST_k is shorter than k if the rule derives exactly that. A word of
FOLLOW_k is shorter only if it closes with the end of input.
"""

from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from llgen.analysis.parse_table import ParseTable, Word
from llgen.analysis.productions import Production
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import bits, components, reachable
from llgen.grammar.vocabulary import END_KIND

SETS_BUDGET = 2_000_000  # words built or copied; about a second

Words = frozenset[Word]
_AT_END: Words = frozenset({(END_KIND,)})


@dataclass(frozen=True, slots=True)
class Row:
    """A rule's choices: anywhere, or only where just `context` can follow it."""

    rule: str
    context: Words | None
    cells: Mapping[Word, list[Production]]


@dataclass(frozen=True, slots=True)
class DeepTable:
    """The sets and the table for `k` tokens."""

    k: int
    first: Mapping[str, Words]
    follow: Mapping[str, Words]
    rows: tuple[Row, ...]


def deep_table(
    table: ParseTable,
    k: int,
    *,
    contexts: bool,
    whole: bool = False,
    budget: int = SETS_BUDGET,
) -> DeepTable:
    """The sets and the strong LL(k) table, or OverBudget.

    With `contexts`, a rule whose row has a conflict gets one row for each set of words
    that can follow a call of it: Aho and Ullman's LL(k) tables. Unless the table
    is `whole`, it has only the rules that one token does not decide.
    """
    solver = _Solver(table, k, Budget(budget))
    solver.solve_first()
    follow = solver.solve_follow()
    calls = solver.calls() if contexts else []
    rows: list[Row] = []
    undecided = dict.fromkeys(rule for rule, _ in table.conflicts)
    for rule in table.bnf.rules if whole else undecided:
        cells = solver.cells(rule, follow[rule])
        clashes = rule in undecided and any(len(cell) > 1 for cell in cells.values())
        if contexts and clashes:
            rows += [Row(r, c, solver.cells(r, c)) for r, c in calls if r == rule]
        else:
            rows.append(Row(rule, None, cells))
    first = {name: solver.first[name] for name in table.bnf.rules}
    return DeepTable(k, first, follow, tuple(rows))


class _Solver:
    def __init__(self, table: ParseTable, k: int, budget: Budget) -> None:
        self.bnf = table.bnf
        self.k = k
        self.budget = budget
        self.first: dict[str, Words] = dict.fromkeys(self.bnf.rules, frozenset())
        for name in self.bnf.terminals:
            self.first[name] = frozenset(
                (kind,) for kind in bits(table.sets.masks[name])
            )

    def join(self, parts: Iterable[Words]) -> Words:
        """The concatenation of the sets, cut to k tokens."""
        done: set[Word] = set()
        short: set[Word] = {()}
        for part in parts:
            if not short:
                break
            rooms = {self.k - len(word) for word in short}
            cut = {room: {word[:room] for word in part} for room in rooms}
            work = sum(len(cut[self.k - len(word)]) for word in short)
            self.budget.spend(work + len(rooms) * len(part) + 1)
            words = {w + more for w in short for more in cut[self.k - len(w)]}
            short = {word for word in words if len(word) < self.k}
            done |= words - short
        return frozenset(done | short)

    def solve_first(self) -> None:
        rules = self.bnf.bodies
        callees_first = components(rules, lambda n: chain(*rules.get(n, ())))
        waiting = OrderedDict.fromkeys(chain(*callees_first))
        while waiting:
            name, _ = waiting.popitem(last=False)
            sets = (self.join(self.first[s] for s in b) for b in rules.get(name, ()))
            words = self.first[name].union(*sets)
            if len(words) > len(self.first[name]):
                self.first[name] = words
                waiting |= {user.head: None for user, _ in self.bnf.uses[name]}

    def solve_follow(self) -> dict[str, Words]:
        follow: dict[str, Words] = dict.fromkeys(self.bnf.rules, frozenset())
        news = dict.fromkeys(self.bnf.written.starts, _AT_END)
        follow |= news
        while news:
            name = next(iter(news))
            for callee, words in self.callees((name, news.pop(name))):
                if fresh := words - follow[callee]:
                    self.budget.spend(len(follow[callee]))
                    follow[callee] |= fresh
                    news[callee] = news.get(callee, frozenset()) | fresh
        return follow

    def calls(self) -> list[tuple[str, Words]]:
        starts = [(start, _AT_END) for start in self.bnf.written.starts]
        return reachable(starts, self.callees)

    def callees(self, call: tuple[str, Words]) -> Iterator[tuple[str, Words]]:
        """Each rule that a rule calls, with the words that can follow that call."""
        name, context = call
        for body in self.bnf.bodies[name]:
            after = context
            for symbol in reversed(body):
                if symbol in self.bnf.rules:
                    yield symbol, after
                after = self.join([self.first[symbol], after])

    def cells(self, rule: str, context: Words) -> dict[Word, list[Production]]:
        cells: dict[Word, list[Production]] = {}
        for production in self.bnf.rules[rule]:
            parts = [*(self.first[symbol] for symbol in production.body), context]
            for word in sorted(self.join(parts)):
                cells.setdefault(word, []).append(production)
        return cells

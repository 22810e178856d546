"""The LALR(1) automaton, with the lookaheads of DeRemer and Pennello."""

from collections import defaultdict
from collections.abc import Iterator

from llgen.grammar.graphs import propagate, reachable, union
from llgen.lalr.productions import Productions

Item = tuple[int, int]  # a production, and how many of its symbols have been read
Transition = tuple[int, int]  # a state, and a rule or loop that can begin in it
# For a state and a production, the tokens before which Lark's parser does not reduce it.
Bans = dict[tuple[int, int], int]


class Collision(Exception):
    """A reduce/reduce conflict between two productions of the same priority."""


class Automaton:
    """The first states are those of the start rules. Making it may be OverBudget.

    Sets of tokens are bit masks. `reductions` has the lookaheads of each production that
    a state can reduce, and `shifts` the tokens that it can shift.
    """

    def __init__(self, productions: Productions) -> None:
        self.productions = productions
        self.kernels: list[tuple[Item, ...]] = [((p, 0),) for p in productions.roots]
        self.goto: list[dict[int, int]] = []
        self._budget = productions.budget
        self._closures: dict[frozenset[int], dict[int, list[Item]]] = {}
        self._find_states()
        first_rule = productions.first_rule
        self.shifts = [sum(1 << s for s in row if s < first_rule) for row in self.goto]
        self.reductions: list[dict[int, int]] = [{} for _ in self.goto]
        self.follow = self._find_lookaheads()

    def _find_states(self) -> None:
        """Makes the LR(0) states: the `kernels`, and a row of `goto` for each."""
        bodies, rules = self.productions.bodies, self.productions.of
        numbers = {kernel: state for state, kernel in enumerate(self.kernels)}
        for kernel in self.kernels:
            moves: dict[int, list[Item]] = defaultdict(list)
            for production, dot in kernel:
                if dot < len(bodies[production]):
                    moves[bodies[production][dot]].append((production, dot + 1))
            called = frozenset(moves.keys() & rules.keys())
            for symbol, items in self._closure(called).items():
                moves[symbol] += items
            row = {}
            for symbol, items in moves.items():
                self._budget.spend(len(items))
                after = tuple(sorted(items))
                if after not in numbers:
                    numbers[after] = len(self.kernels)
                    self.kernels.append(after)
                row[symbol] = numbers[after]
            self.goto.append(row)

    def _closure(self, wanted: frozenset[int]) -> dict[int, list[Item]]:
        """The items that some rules add to a state, moved past their first symbol."""
        if wanted not in self._closures:
            rules = self.productions.of

            def corners(symbol: int) -> Iterator[int]:
                return (body[0] for body in rules[symbol] if body and body[0] in rules)

            moves = self._closures[wanted] = defaultdict(list)
            for symbol in reachable(sorted(wanted), corners):
                for body, production in rules[symbol].items():
                    if body:
                        moves[body[0]].append((production, 1))
        return self._closures[wanted]

    def _find_lookaheads(self) -> dict[Transition, int]:
        """Fills `reductions`, and gives the tokens that can follow each transition."""
        rules, goto = self.productions.of, self.goto
        nullable = self.productions.nullable()
        empties = {
            q: [row[s] for s in nullable & row.keys()] for q, row in enumerate(goto)
        }
        reads = propagate(dict(enumerate(self.shifts)), empties)
        own = {
            (state, symbol): reads[after]
            for state, row in enumerate(goto)
            for symbol, after in row.items()
            if symbol in rules
        }
        includes: dict[Transition, list[Transition]] = defaultdict(list)
        lookback: list[tuple[int, int, Transition]] = []
        for transition in own:
            for body, production in rules[transition[1]].items():
                self._budget.spend(1 + len(body) // 2)
                path = self.path(transition[0], body)
                lookback.append((path[-1], production, transition))
                for index in range(len(body) - 1, -1, -1):
                    if body[index] in rules:
                        includes[path[index], body[index]].append(transition)
                    if body[index] not in nullable:
                        break
        follow = propagate(own, includes)
        for state, production, transition in lookback:
            known = self.reductions[state]
            known[production] = known.get(production, 0) | follow[transition]
        return follow

    def acceptable(self, state: int) -> int:
        """The tokens that Lark's contextual lexer tries in a state."""
        return self.shifts[state] | union(self.reductions[state].values())

    def reducible(
        self, state: int, tokens: int, bans: Bans
    ) -> Iterator[tuple[int, int]]:
        """Each production that a state reduces before some of the `tokens`, with those."""
        for production, lookahead in self.reductions[state].items():
            if some := tokens & lookahead & ~bans.get((state, production), 0):
                yield production, some

    def path(self, state: int, body: tuple[int, ...]) -> list[int]:
        """The states before, between and after some symbols."""
        states = [state]
        for symbol in body:
            states.append(state := self.goto[state][symbol])
        return states

    def bans(self) -> Bans:
        """What loses each conflict: shifting wins, else the highest priority, else Collision."""
        found, priority = {}, self.productions.priority
        for state, reductions in enumerate(self.reductions):
            ranked = sorted(reductions, key=priority, reverse=True)
            for index, production in enumerate(ranked):
                tokens, lost = reductions[production], 0
                for earlier in ranked[:index]:
                    shared = tokens & reductions[earlier] & ~lost
                    if shared and priority(earlier) == priority(production):
                        raise Collision(earlier, production)
                    lost |= shared
                if lost := lost | tokens & self.shifts[state]:
                    found[state, production] = lost
        return found

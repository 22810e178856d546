"""A ban holds in one state, so a rule may need a copy for the places where it holds.

Each rule is taken apart into one version for every state in which it can begin. If a ban
holds for `a` after "x" but not after "y", those two versions stay apart. Versions
that have the same bans and call the same copies are merged, as in the minimization of a
finite automaton.
"""

from collections import defaultdict
from collections.abc import Hashable

from llgen.grammar.graphs import reachable
from llgen.lalr.automaton import Automaton, Bans, Transition


class Copies:
    """`copy` maps a rule that begins in a state to the first version that is like it.

    With `strict`, a production is left out wherever it can never be reduced; otherwise,
    only if that is so in all the versions that make up a copy.
    """

    def __init__(self, automaton: Automaton, bans: Bans, strict: bool) -> None:
        self.automaton = automaton
        self._rules = automaton.productions.of
        self.strict = strict
        self._bans = bans
        self._banned: dict[int, int] = defaultdict(int)  # by production, in any state
        for (_, production), tokens in bans.items():
            self._banned[production] |= tokens
        # For a production of a version: the versions that it calls, and what may follow.
        self._callees: dict[tuple[Transition, int], list[Transition]] = {}
        self._allowed: dict[tuple[Transition, int], int] = {}
        self._versions: dict[int, list[Transition]] = defaultdict(list)
        self.starts = list(enumerate(automaton.productions.starts))
        for version in reachable(self.starts, self._visit):
            self._versions[version[1]].append(version)
        self._live = self._find_live()
        self.copy = {
            v: versions[0] for versions in self._versions.values() for v in versions
        }
        self._refine()
        self._live = {
            (self.copy[version], production) for version, production in self._live
        }

    def barred(self, version: Transition, production: int) -> int:
        """The tokens that must not follow a production.

        A token that could not follow here anyway is barred if it is so elsewhere.
        """
        allowed = self._allowed.get((version, production), 0)
        return self._banned.get(production, 0) & ~allowed

    def is_live(self, version: Transition, production: int) -> bool:
        """Whether a production can ever be reduced in the copy that a version belongs to."""
        return (self.copy.get(version), production) in self._live

    def _visit(self, version: Transition) -> list[Transition]:
        """Notes where each production leads, and gives the versions that they call."""
        state, symbol = version
        follow, called = self.automaton.follow[version], []
        endless = self._endless(version) if self.strict else 0
        for body, production in self._rules[symbol].items():
            self._banned[production] |= endless
            path = self.automaton.path(state, body)
            steps = zip(path, body, strict=False)
            callees = [step for step in steps if step[1] in self._rules]
            self._callees[version, production] = callees
            self._allowed[version, production] = (
                follow & ~endless & ~self._bans.get((path[-1], production), 0)
            )
            called += callees
        return called

    def _endless(self, version: Transition) -> int:
        """The tokens before which Lark's parser, having read a rule, reduces for ever."""
        automaton, (state, symbol) = self.automaton, version
        heads, bodies = automaton.productions.heads, automaton.productions.bodies
        found = 0
        waiting = [
            ([state, automaton.goto[state][symbol]], automaton.follow[version], 0)
        ]
        while waiting:
            stack, tokens, steps = waiting.pop()
            if steps > 4 * len(heads):
                found |= tokens
                continue
            for production, won in automaton.reducible(stack[-1], tokens, self._bans):
                if (height := len(stack) - len(bodies[production])) > 0:
                    after = automaton.goto[stack[height - 1]][heads[production]]
                    waiting.append(([*stack[:height], after], won, steps + 1))
        return found

    def _find_live(self) -> set[tuple[Transition, int]]:
        """The productions that can be reduced, by counting down the callees they lack."""
        lacking = {
            key: len(callees)
            for key, callees in self._callees.items()
            if self._allowed[key]
        }
        users: dict[Transition, list[tuple[Transition, int]]] = defaultdict(list)
        for key in lacking:
            for callee in self._callees[key]:
                users[callee].append(key)
        live = [key for key, count in lacking.items() if not count]
        for version, _ in live:
            for user in users.pop(version, ()):
                lacking[user] -= 1
                if not lacking[user]:
                    live.append(user)
        return set(live)

    def _refine(self) -> None:
        """Splits each copy whose versions differ, and then looks again at its callers."""
        callers: dict[int, dict[int, None]] = defaultdict(dict)
        for symbol in self._versions:
            for body in self._rules[symbol]:
                for called in body:
                    callers[called][symbol] = None
        heads = self.automaton.productions.heads
        waiting = dict.fromkeys(
            self._versions if self.strict else (heads[p] for p in self._banned)
        )
        while waiting:
            symbol, _ = waiting.popitem()
            first: dict[Hashable, Transition] = {}
            split = {
                version: first.setdefault(self._signature(version), version)
                for version in self._versions[symbol]
            }
            if any(self.copy[version] != copy for version, copy in split.items()):
                self.copy |= split
                waiting |= callers[symbol]

    def _signature(self, version: Transition) -> Hashable:
        """Equal for two versions of a rule whose productions bar and call the same."""
        return tuple(
            (p, self.barred(version, p), *map(self.copy.get, self._callees[version, p]))
            for p in self._rules[version[1]].values()
            if not self.strict or (version, p) in self._live
        )

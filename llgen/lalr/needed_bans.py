"""Which of Lark's bans decide a tree, and which only refuse input.

Many conflicts come from having one token of lookahead: both actions fit the next token,
but never the same rest of the input. Such a ban can go, and the parser accepts more.

To find out, two LR parsers read on side by side from the conflict: Lark's, and one that
made the banned reduction and may make any other. Only the top of their stacks is kept,
and below it anything is assumed. Where both have the same state on top they do the same
until it is popped, so they skip to there; that makes nesting cost nothing. The ban is
needed if they meet, both accept, or the search runs out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from llgen.grammar.budget import Budget, OverBudget
from llgen.grammar.graphs import bits
from llgen.grammar.limits import ALL_BANS_STEPS, BAN_STEPS, LR_STACK_DEPTH
from llgen.lalr.automaton import Automaton, Bans

_Stack = tuple[int, ...]
_Pair = tuple[_Stack, _Stack]  # Lark's, and the other


def needed_bans(
    automaton: Automaton, bans: Bans, threats: Mapping[int, int], ignored: int
) -> Bans:
    """`threats` has, for a kind, the kinds that can take its text where both are tried."""
    search = _Search(automaton, bans, threats, ignored)
    return {place: tokens for place in bans if (tokens := search.needed_tokens(*place))}


class _Search:
    """The searches for all the bans, which share a budget and what they have found."""

    def __init__(
        self, automaton: Automaton, bans: Bans, threats: Mapping[int, int], ignored: int
    ) -> None:
        self.automaton = automaton
        self.productions = automaton.productions
        self.threats = threats
        self.ignored = ignored
        self.bans = bans
        self.before: dict[int, list[int]] = defaultdict(list)
        for state, row in enumerate(automaton.goto):
            for after in row.values():
                self.before[after].append(state)
        self.total = self.budget = Budget(ALL_BANS_STEPS)
        self.harmless: set[_Pair] = set()
        self.harmful: set[_Pair] = set()
        self.moved: dict[tuple[_Stack, bool], dict[_Stack, int]] = {}
        self.origins: dict[tuple[int, int, int], list[_Stack]] = {}

    def needed_tokens(self, state: int, production: int) -> int:
        """Those of a ban's tokens on which it decides a tree."""
        top, banned, needed = (state,), self.bans[state, production], 0
        share = self.total.share(max(0, min(self.total.steps, BAN_STEPS)))
        with suppress(OverBudget), share as self.budget:
            theirs = self.moves(top, True)
            others: dict[_Stack, int] = defaultdict(int)
            for stack in self.reduced(top, production):
                for after, tokens in self.moves(stack, False).items():
                    others[after] |= tokens & banned
            for pair, tokens in _paired(theirs, others):
                if tokens & ~needed and (tokens == 1 or self.can_tie(pair)):
                    needed |= tokens
            return needed
        return banned

    def can_tie(self, start: _Pair) -> bool:
        """Whether some input may suit both stacks. If none does, all seen are harmless."""
        queue, seen = [start], {start}
        for pair in queue:
            if pair in self.harmless:
                continue
            self.budget.spend(1)
            one, other = pair
            if one == other or pair in self.harmful or self.misleads_scanner(pair):
                self.harmful.add(start)
                return True
            for after in self.successors(one, other):
                if after not in seen:
                    seen.add(after)
                    queue.append(after)
        self.harmless |= seen
        return False

    def successors(self, one: _Stack, other: _Stack) -> Iterator[_Pair]:
        """The pairs after one more token or, if the top states are equal, after that is popped."""
        if one[-1] == other[-1]:
            kernel = self.automaton.kernels[one[-1]]
            ends = {(self.productions.heads[p], dot): p for p, dot in kernel}
            for (_, dot), production in ends.items():
                for ours in self.reduced(one, production, dot):
                    theirs = self.reduced(other, production, dot)
                    self.budget.spend(len(theirs))
                    yield from ((ours, each) for each in theirs)
            return
        for pair, tokens in _paired(self.moves(one, True), self.moves(other, False)):
            self.budget.spend(1)
            yield (pair[0], pair[0]) if tokens == 1 else pair

    def misleads_scanner(self, pair: _Pair) -> bool:
        """Whether the other parser makes the scanner try a token that beats Lark's."""
        theirs, other = pair[0][-1], pair[1][-1]
        if theirs == other or not self.threats:
            return False
        tried = self.automaton.acceptable(theirs) | self.ignored
        extra = self.automaton.acceptable(other) & ~tried
        return any(extra & self.threats.get(kind, 0) for kind in bits(extra and tried))

    def moves(self, stack: _Stack, as_lark: bool) -> dict[_Stack, int]:
        """The stacks after the next token, each with that token's bit."""
        if (stack, as_lark) not in self.moved:
            automaton, found = self.automaton, {}
            seen: dict[_Stack, int] = {}
            waiting = [(stack, -1)]
            while waiting:
                current, tokens = waiting.pop()
                if not (tokens := tokens & ~seen.get(current, 0)):
                    continue
                seen[current] = seen.get(current, 0) | tokens
                state = current[-1]
                shifted = bits(tokens & automaton.shifts[state])
                self.budget.spend(1 + len(shifted) // 2)
                kept = current[-LR_STACK_DEPTH:]
                for kind in shifted:
                    found[*kept, automaton.goto[state][kind]] = 1 << kind
                bans = self.bans if as_lark else {}
                for production, allowed in automaton.reducible(state, tokens, bans):
                    waiting += ((s, allowed) for s in self.reduced(current, production))
            self.moved[stack, as_lark] = found
        return self.moved[stack, as_lark]

    def reduced(self, stack: _Stack, production: int, size: int = 0) -> list[_Stack]:
        """The stacks after a production's symbols, or just `size` of them, give way to its head."""
        size = size or len(self.productions.bodies[production])
        head, goto = self.productions.heads[production], self.automaton.goto
        if size < len(stack):
            rest = stack[: len(stack) - size][-LR_STACK_DEPTH:]
            return [(*rest, goto[rest[-1]][head])] if head in goto[rest[-1]] else []
        key = stack[0], size - len(stack) + 1, head
        if key not in self.origins:
            states = {stack[0]}
            for _ in range(key[1]):
                states = {earlier for state in states for earlier in self.before[state]}
            reached = {goto[state][head] for state in states if head in goto[state]}
            self.origins[key] = [(state,) for state in sorted(reached)]
        return self.origins[key]


def _paired(
    theirs: Mapping[_Stack, int], others: Mapping[_Stack, int]
) -> Iterator[tuple[_Pair, int]]:
    """The stacks that one token leads to on both sides, with its bit."""
    by_token: dict[int, list[_Stack]] = defaultdict(list)
    for stack, token in others.items():
        by_token[token].append(stack)
    for stack, token in theirs.items():
        for other in by_token.get(token, ()):
            yield (stack, other), token

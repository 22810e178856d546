"""How token patterns compare, over all texts at once: a search of their DFAs' product."""

import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from enum import Flag, auto

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.lexing.token_pattern import Patterns, TokenPattern
from llgen.regex.alphabet import Alphabet
from llgen.regex.nfa import Nfa
from llgen.regex.regexes import Atom, walk
from llgen.regex.subsets import NO_MATCH, DfaState, LazyDfa

_STEPS_IN_ALL = 1_500_000
_STEPS_EACH = 100_000
_MAX_PAIRS = 50_000

_States = tuple[DfaState, ...]  # one for each pattern
_Example = tuple[tuple[int, ...], str]  # the score of each pattern on a text, the text


class Outcome(Flag):
    """How the match of one pattern can compare with that of another at the same place."""

    LONGER = auto()
    TIE = auto()
    SHORTER = auto()
    ALONE = auto()  # only the one matches
    ABSENT = auto()  # only the other matches


_OPPOSITES = (Outcome.LONGER, Outcome.SHORTER), (Outcome.ALONE, Outcome.ABSENT)


class Overlaps:
    """Answers questions on `patterns`, and on others made of the same sets of characters.

    Texts with one of the characters `without` are not considered.
    """

    def __init__(self, patterns: Iterable[TokenPattern], without: str = "") -> None:
        nodes = (node for pattern in patterns for node in walk(pattern.node))
        sets = (node.chars for node in nodes if isinstance(node, Atom))
        self.alphabet = Alphabet(sets, intervals.of(without))
        self._steps = _STEPS_IN_ALL
        self._dfas: dict[Nfa, LazyDfa] = {}
        self._outcomes: dict[tuple[TokenPattern, TokenPattern], Outcome] = {}

    def start_alike(self, pattern: TokenPattern, other: TokenPattern) -> bool:
        """Whether some character can begin both."""
        mask = self.alphabet.mask
        return bool(mask(pattern.initials) & mask(other.initials))

    def overlapping(self, patterns: Patterns) -> dict[TokenPattern, list[TokenPattern]]:
        """For each pattern, those that may match at the same place. May raise OverBudget."""
        masks = {pattern: self.alphabet.mask(pattern.initials) for pattern in patterns}
        regexes = [pattern for pattern in patterns if not pattern.literal]
        literals = [pattern for pattern in patterns if pattern.literal]
        candidates = itertools.chain(
            itertools.combinations(regexes, 2),
            itertools.product(regexes, literals),
            _prefixes(literals),
        )
        found: dict[TokenPattern, list[TokenPattern]] = {p: [] for p in patterns}
        budget = Budget(_MAX_PAIRS)
        for one, other in candidates:
            if masks[one] & masks[other]:
                budget.spend(1)
                found[one].append(other)
                found[other].append(one)
        return found

    def outcomes(self, pattern: TokenPattern, other: TokenPattern) -> Outcome:
        """All that can happen: "if" against /[a-z]+/ gives TIE | SHORTER | ABSENT.

        If the budget ends or an automaton is not exact, there may be more, never fewer.
        """
        if (pattern, other) not in self._outcomes:
            found = reverse = self._compare(pattern, other)
            for one, opposite in _OPPOSITES:
                if (one in found) != (opposite in found):
                    reverse ^= one | opposite
            self._outcomes[pattern, other] = found
            self._outcomes[other, pattern] = reverse
        return self._outcomes[pattern, other]

    def _compare(self, pattern: TokenPattern, other: TokenPattern) -> Outcome:
        text, other_text = pattern.only_text, other.only_text
        if text and other_text and text != other_text:
            # Keywords come by the thousand, and need no search.
            if text.startswith(other_text):
                return Outcome.LONGER | Outcome.ABSENT
            shorter = other_text.startswith(text)
            return Outcome.ALONE | (Outcome.SHORTER if shorter else Outcome.ABSENT)
        found: set[Outcome] = set()

        def may_add(states: _States) -> bool:
            """Once a pattern has failed, only one outcome is left."""
            mine, theirs = states[0].threads, states[1].threads
            if mine and theirs:
                return True
            return (Outcome.ALONE if mine else Outcome.ABSENT) not in found

        try:
            for (mine, theirs), _ in self._texts([pattern, other], may_add):
                if mine > theirs:
                    found.add(Outcome.ALONE if theirs == NO_MATCH else Outcome.LONGER)
                elif mine < theirs:
                    found.add(Outcome.ABSENT if mine == NO_MATCH else Outcome.SHORTER)
                elif mine != NO_MATCH:
                    found.add(Outcome.TIE)
        except OverBudget:
            return ~Outcome(0)
        return Outcome(sum(outcome.value for outcome in found))

    def score(self, pattern: TokenPattern, text: str) -> int:
        """Minus the characters of `text` after the match, or NO_MATCH. May raise OverBudget."""
        dfa, budget = self._dfa(pattern.automaton or pattern.nfa), Budget(_STEPS_EACH)
        state = dfa.start(budget)
        for char in text:
            state = dfa.step(state, self.alphabet.bit(char), budget)[0]
        return state.score

    def texts(
        self, patterns: Patterns, *, for_first: bool = False
    ) -> Iterator[_Example]:
        """An example for each state of the product, the shortest and most readable first.

        Its scores tell only whose match is longer, and whether it is WHOLE or NO_MATCH.
        `for_first` leaves out texts on which the first pattern has failed for good.
        May raise OverBudget.
        """
        return self._texts(patterns, lambda s: not for_first or bool(s[0].threads))

    def _dfa(self, nfa: Nfa) -> LazyDfa:
        if nfa not in self._dfas:
            self._dfas[nfa] = LazyDfa(nfa, self.alphabet, keeps_matches=True)
        return self._dfas[nfa]

    def _texts(
        self, patterns: Patterns, is_wanted: Callable[[_States], bool]
    ) -> Iterator[_Example]:
        allowed = min(self._steps, _STEPS_EACH)
        budget = Budget(allowed)
        try:
            for pattern in patterns:
                budget.spend(
                    1 + len(pattern.nfa.states) * (pattern.nfa not in self._dfas)
                )
            dfas = [self._dfa(pattern.nfa) for pattern in patterns]
            yield from self._search(dfas, is_wanted, budget)
        finally:
            self._steps -= allowed - budget.steps

    def _search(
        self, dfas: list[LazyDfa], is_wanted: Callable[[_States], bool], budget: Budget
    ) -> Iterator[_Example]:
        behind = frozenset(mask for dfa in dfas for mask in dfa.lookbehinds)
        previous = [bit for bit, _ in self.alphabet.examples(behind)] if behind else []
        seen = {
            tuple([d.start(budget, bit) for d in dfas]): "" for bit in [0, *previous]
        }
        queue = deque(seen)
        while queue:
            states = queue.popleft()
            if seen[states] and not is_wanted(states):
                continue
            masks = behind.union(*[state.masks for state in states])
            budget.spend(len(masks) ** 2 // 16)
            pairs = list(zip(dfas, states, strict=True))
            for bit, char in self.alphabet.examples(masks):
                moves = [s.moves.get(bit) or d.step(s, bit, budget) for d, s in pairs]
                for after in itertools.product(*moves):
                    steps = used = 0
                    for state in after:
                        steps += len(state.threads) + 1
                        used |= state.used
                    budget.spend(steps)
                    if used & used + 1:  # without gaps, the states are finitely many
                        moved = zip(dfas, after, strict=True)
                        after = tuple([dfa.renumbered(s, used) for dfa, s in moved])
                    if after not in seen and is_wanted(after):
                        seen[after] = seen[states] + char
                        queue.append(after)
                        yield tuple([state.score for state in after]), seen[after]


def _prefixes(literals: list[TokenPattern]) -> Iterator[tuple[TokenPattern, ...]]:
    """Pairs of literals of which one starts the other, case aside."""
    spelled: dict[str, list[TokenPattern]] = defaultdict(list)
    for pattern in literals:
        text = pattern.literal.text if pattern.literal else ""
        spelled["".join(c.lower().upper().lower()[0] for c in text)].append(pattern)
    open_words: list[str] = []
    for word in sorted(spelled):
        open_words = [start for start in open_words if word.startswith(start)]
        yield from itertools.combinations(spelled[word], 2)
        for start in open_words:
            yield from itertools.product(spelled[start], spelled[word])
        open_words.append(word)

"""Which of several patterns takes more text, decided over all texts at once."""

import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Flag, auto

from llgen.grammar import intervals
from llgen.grammar.budget import Budget, OverBudget
from llgen.lexing.scoring import NO_MATCH, Scorer, Scores, Standing
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.automata import Alphabet, Machine

_STEPS_IN_ALL = 1_500_000
_STEPS_EACH = 100_000
_MAX_PAIRS = 50_000

_State = tuple[Standing, ...]  # of the product automaton


class Outcome(Flag):
    """How one pattern can fare against another at one place in some text."""

    LONGER = auto()
    TIE = auto()
    SHORTER = auto()
    ALONE = auto()
    ABSENT = auto()  # only the other matches


_ANYTHING = ~Outcome(0)
_OPPOSITES = (Outcome.LONGER, Outcome.SHORTER), (Outcome.ALONE, Outcome.ABSENT)


class Overlaps:
    """Answers questions on some patterns, and on patterns made of the same characters.

    Where the budget ends or a pattern is in doubt, more outcomes are reported than can
    happen, never fewer. Texts with one of the characters `without` are not considered.
    """

    def __init__(self, patterns: Iterable[TokenPattern], without: str = "") -> None:
        self.alphabet = Alphabet((p.node for p in patterns), intervals.of(without))
        self._steps = _STEPS_IN_ALL
        self._scorers: dict[TokenPattern, Scorer] = {}
        self._outcomes: dict[tuple[TokenPattern, TokenPattern], Outcome] = {}

    def machine(self, pattern: TokenPattern) -> Machine:
        return self._scorer(pattern).machine

    def _scorer(self, pattern: TokenPattern) -> Scorer:
        if pattern not in self._scorers:
            machine = Machine(pattern.node, self.alphabet, pattern.exhaustive)
            self._scorers[pattern] = Scorer(machine)
        return self._scorers[pattern]

    def overlapping(
        self, patterns: Sequence[TokenPattern]
    ) -> dict[TokenPattern, list[TokenPattern]]:
        """For each pattern, those that may match at the same place. May be OverBudget."""
        masks = {p: self.alphabet.mask(p.initials) for p in patterns}
        regexes = [p for p in patterns if not p.literal]
        literals = [p for p in patterns if p.literal]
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
        if (pattern, other) not in self._outcomes:
            found = reverse = self._compare(pattern, other)
            for one, opposite in _OPPOSITES:
                if (one in found) != (opposite in found):
                    reverse ^= one | opposite
            self._outcomes[pattern, other], self._outcomes[other, pattern] = (
                found,
                reverse,
            )
        return self._outcomes[pattern, other]

    def _compare(self, pattern: TokenPattern, other: TokenPattern) -> Outcome:
        if pattern.exact and other.exact and pattern.exact != other.exact:
            # Keywords come by the thousand, and need no search.
            if pattern.exact.startswith(other.exact):
                return Outcome.LONGER | Outcome.ABSENT
            shorter = other.exact.startswith(pattern.exact)
            return Outcome.ALONE | (Outcome.SHORTER if shorter else Outcome.ABSENT)
        found: set[Outcome] = set()

        def may_add(state: _State) -> bool:
            """Once a pattern has failed, only one outcome is left."""
            mine, theirs = state[0].threads, state[1].threads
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
            return _ANYTHING
        return Outcome(sum(outcome.value for outcome in found))

    def score(self, pattern: TokenPattern, text: str) -> int:
        """Minus the characters of a text that a pattern leaves. May be OverBudget."""
        scorer, budget = self._scorer(pattern), Budget(_STEPS_EACH)
        standing = scorer.begin(0, budget)
        for char in text:
            standing = scorer.moves(standing, self.alphabet.bit(char), budget)[0]
        return standing.score

    def texts(
        self, patterns: Sequence[TokenPattern], *, for_first: bool = False
    ) -> Iterator[tuple[Scores, str]]:
        """A text for each way that a comparison can stand, with the scores if it ends there.

        A breadth-first search of the product automaton, so shortest and plainest first.
        `for_first` leaves out texts that the first pattern cannot match. May be OverBudget.
        """
        return self._texts(
            patterns, lambda state: not for_first or bool(state[0].threads)
        )

    def _texts(
        self, patterns: Sequence[TokenPattern], is_wanted: Callable[[_State], bool]
    ) -> Iterator[tuple[Scores, str]]:
        allowed = min(self._steps, _STEPS_EACH)
        budget = Budget(allowed)
        try:
            budget.spend(len(patterns))
            for pattern in patterns:
                if pattern not in self._scorers:
                    budget.spend(len(self.machine(pattern).states))
            yield from self._search(
                list(map(self._scorer, patterns)), is_wanted, budget
            )
        finally:
            self._steps -= allowed - budget.steps

    def _search(
        self, scorers: list[Scorer], is_wanted: Callable[[_State], bool], budget: Budget
    ) -> Iterator[tuple[Scores, str]]:
        alphabet = self.alphabet
        behind = frozenset(m for scorer in scorers for m in scorer.machine.behind)
        before = [1 << index for index in alphabet.representatives(behind)]
        seen: dict[_State, str] = {}
        for bit in [0, *before] if behind else [0]:
            seen[tuple([scorer.begin(bit, budget) for scorer in scorers])] = ""
        queue = deque(seen)
        while queue:
            state = queue.popleft()
            if seen[state] and not is_wanted(state):
                continue
            masks = behind.union(*[standing.masks for standing in state])
            budget.spend(len(masks) ** 2 // 16)
            pairs = list(zip(scorers, state, strict=True))
            for index in alphabet.representatives(masks):
                moves = [scorer.moves(old, 1 << index, budget) for scorer, old in pairs]
                for after in itertools.product(*moves):
                    steps = used = 0
                    for standing in after:
                        steps += len(standing.threads) + 1
                        used |= standing.used
                    budget.spend(steps)
                    if used & used + 1:  # without gaps, the states are finitely many
                        moved = zip(scorers, after, strict=True)
                        after = tuple([s.renumbered(new, used) for s, new in moved])
                    if after not in seen and is_wanted(after):
                        seen[after] = seen[state] + alphabet.chars[index]
                        queue.append(after)
                        yield tuple([each.score for each in after]), seen[after]


def _prefixes(
    literals: list[TokenPattern],
) -> Iterator[tuple[TokenPattern, TokenPattern]]:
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

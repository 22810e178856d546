"""The fallback for patterns that `re` cannot match, or not in linear time.

It simulates an NFA on all its paths at once, and caches the sets of paths as a DFA.
"""

from __future__ import annotations

import itertools
import re

from .patterns import _compile, _Pattern, _TooManyPaths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    # A state of the NFA, the number of a stack of calls, and whether the path was lazy.
    _NfaPath = tuple[int, int, bool]
    _DeadEnd = tuple[
        int, "_PathSet"
    ]  # an offset and a state from which no match followed

_SPARE_STEPS = 500_000  # for one match, beyond a hundred for each character


class _PathSet:
    """The `paths` that some text leaves open, in order of priority."""

    __slots__ = ("accepts", "after", "needs_text", "paths")

    def __init__(
        self, paths: tuple[_NfaPath, ...], accepts: bool, needs_text: bool
    ) -> None:
        self.paths = paths
        self.accepts = accepts
        self.needs_text = needs_text  # whether a path waits for a regular expression
        self.after: dict[str, _PathSet] = {}


class _Automaton(_Pattern):
    """A pattern whose NFA has a word of `table` for each state, and begins at `start`.

    tR,N     take a character that `regexes[R]` matches, then go to state N
    mR,N     let `regexes[R]`, or that function, match here, perhaps no text; go to N
    eN       go to N at the end of the text
    fA,B,... go on at each of these states, in this order of priority
    lA,B     the same, as the choice of a lazy loop
    cN,E     call the part at E, then go to N
    r        return, or accept

    The `policy` says which paths end when one accepts: under "longest" none, under "antlr"
    the later ones that made a lazy choice, under "first" all later ones, as in `re`, and
    under "shortest" all.
    """

    def __init__(
        self,
        kind: int,
        first: str,
        inside: str,
        start: int,
        table: str,
        regexes: list[str | abc.Callable[[str, int], re.Match[str] | None]],
        policy: str,
    ) -> None:
        super().__init__(kind, "", first, inside)
        self.start, self.table, self.regexes = start, table, regexes
        self.policy = policy
        self.cached: _PathCache | None = None
        # The last text with a long search in vain, and its dead ends: see `search`.
        self.failed: tuple[str, set[_DeadEnd]] = "", set()

    def dfa(self) -> _PathCache:
        dfa = self.cached
        if dfa is None or dfa.size > 200_000:
            dfa = self.cached = _PathCache(self)
        return dfa

    def end(self, text: str, start: int) -> int:
        """One past the text, if the match asks for its end: that beats any other."""
        known, dead_ends = self.failed
        dead_ends, dfa = dead_ends if known is text else set(), self.dfa()
        end, state, failures = self.search(dfa, text, start, dead_ends)
        if state and state.paths and dfa.step(state, "").accepts:
            return len(text) + 1
        if failures:
            dead_ends.update(failures)
            self.failed = text, dead_ends
        return end

    def search(
        self, dfa: _PathCache, text: str, offset: int, dead_ends: set[_DeadEnd]
    ) -> tuple[int, _PathSet | None, list[_DeadEnd]]:
        """The end of the match, the state at the end of the text if any, and new dead ends.

        To stop at dead ends keeps searches from many places linear in all (Reps,
        "Maximal-munch tokenization in linear time").
        """
        state, end, size = dfa.first, 0, len(text)
        passed: list[_DeadEnd] = []
        ahead: dict[int, list[_NfaPath]] = {}  # where regular expressions have led
        allowed = dfa.size + _SPARE_STEPS - 100 * offset
        while True:
            if state.needs_text or ahead:
                paths = [*state.paths, *ahead.pop(offset, ())]
                state = dfa.closure(paths, state.accepts, (text, offset, ahead))
                if not state.paths and ahead:
                    end = offset if state.accepts else end
                    offset, state = min(ahead), dfa.closure([])
                    continue
            if state.accepts:
                end, passed = offset, []
            if not state.paths or offset == size:
                return end, state if offset == size else None, passed
            if not (offset & 7 or state.accepts or ahead):
                if (offset, state) in dead_ends:
                    return end, None, passed
                passed.append((offset, state))
            after = state.after.get(text[offset])
            if after is None:
                after = dfa.step(state, text[offset])
                if dfa.size > allowed + 100 * offset and self.policy == "antlr":
                    raise _TooManyPaths
            state = after
            offset += 1

    def is_open(self, text: str, start: int) -> bool:
        """Whether more text could change the match at `start`."""
        try:
            state = self.search(self.dfa(), text, start, set())[1]
        except _TooManyPaths:
            return False
        return bool(state and state.paths)

    def matches_whole(self, word: str) -> bool:
        try:
            return self.search(self.dfa(), word, 0, set())[0] == len(word)
        except _TooManyPaths:
            return False


class _PathCache:
    """The subset construction, done on demand. Stack number 0 is the empty stack."""

    def __init__(self, automaton: _Automaton) -> None:
        self.nfa = [
            (word[0], [int(number) for number in word[1:].split(",") if number])
            for word in automaton.table.split()
        ]
        self.matchers = [
            _compile(regex).match if isinstance(regex, str) else regex
            for regex in automaton.regexes
        ]
        self.policy = automaton.policy
        self.frames: dict[int, tuple[int, int]] = {}  # where to return, with what stack
        self.stacks: dict[tuple[int, int], int] = {}
        self.numbers = itertools.count(1)
        self.states: dict[object, _PathSet] = {}
        self.size = 0
        self.first = self.closure([(automaton.start, 0, self.policy == "first")])

    def step(self, state: _PathSet, char: str) -> _PathSet:
        """The state after a character. The empty string stands for the end of the text."""
        moved = []
        for number, stack, lazy in state.paths:
            op, operands = self.nfa[number]
            if self.matchers[operands[0]](char, 0) if op == "t" else not char:
                moved.append((operands[-1], stack, lazy))
        after = state.after[char] = self.closure(moved)
        return after

    def closure(
        self,
        paths: list[_NfaPath],
        accepts: bool = False,
        at: tuple[str, int, dict[int, list[_NfaPath]]] | None = None,
    ) -> _PathSet:
        """Follows paths as far as they go without a character.

        They wait at a regular expression, unless they are `at` an offset of a text. A path
        that a match takes further is then filed under the offset where it ends.
        """
        found, seen, work, needs_text = [], set(), paths[::-1], False
        while work:
            number, stack, lazy = path = work.pop()
            if path in seen:
                continue
            seen.add(path)
            op, operands = self.nfa[number]
            if op in "fl":
                work += [(n, stack, lazy or op == "l") for n in operands[::-1]]
            elif op == "c":
                frame = operands[0], stack
                inner = self.stacks.setdefault(frame, next(self.numbers))
                self.frames[inner] = frame
                work.append((operands[1], inner, lazy))
            elif op == "r" and stack:
                work.append((*self.frames[stack], lazy))
            elif op == "r":
                accepts = True
            elif op == "m" and at:
                text, offset, ahead = at
                match = self.matchers[operands[0]](text, offset)
                path = operands[1], stack, lazy
                if match and match.end() > offset:
                    ahead.setdefault(match.end(), []).append(path)
                elif match:
                    work.append(path)
            elif not (lazy and accepts):
                found.append(path)
                needs_text = needs_text or op == "m"
        self.size += 1 + len(found)
        key = () if accepts and self.policy == "shortest" else tuple(found), accepts
        known = self.states.get(key)
        return known or self.states.setdefault(key, _PathSet(*key, needs_text))

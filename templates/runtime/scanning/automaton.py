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
        self.start, self.table, self.regexes, self.policy = (
            start,
            table,
            regexes,
            policy,
        )
        self.cached: _PathCache | None = None
        # The last text with a long search in vain, and its dead ends: see `search`.
        self.failed: tuple[str, set[tuple[int, object]]] = "", set()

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
        self,
        dfa: _PathCache,
        text: str,
        offset: int,
        dead_ends: set[tuple[int, object]],
    ) -> tuple[int, _PathSet | None, list[tuple[int, object]]]:
        """The end of the match, the state at the end of the text if any, and new dead ends.

        A dead end is an offset with a DFA state from which no match followed, or with a
        part that was called there and never returned. To stop at those keeps searches from
        many places linear in all (Reps, "Maximal-munch tokenization in linear time").
        """
        state, end, size = dfa.first, 0, len(text)
        passed: list[tuple[int, object]] = []
        steps, allowed = None, dfa.size + _SPARE_STEPS - 100 * offset
        while True:
            if state.needs_text or (steps and steps.ahead):
                steps = steps or _RegexSteps(text, dead_ends)
                state = dfa.closure(
                    [*state.paths, *steps.arrive(offset)], state.accepts, steps
                )
                if not state.paths and steps.ahead:
                    end = offset if state.accepts else end
                    offset, state = min(steps.ahead), dfa.closure([])
                    continue
            if state.accepts:
                end, passed = offset, []
            if not state.paths or offset == size:
                passed += steps.calls.values() if steps else ()
                return end, state if offset == size else None, passed
            if not (offset & 7 or state.accepts or (steps and steps.ahead)):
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


class _RegexSteps:
    """What one search keeps for the states that let a regular expression match.

    `ahead` has the paths that such matches have taken to later offsets, and `calls` the
    offset and the part of each call under way, by the number of its stack.
    """

    def __init__(self, text: str, dead_ends: set[tuple[int, object]]) -> None:
        self.text, self.offset, self.dead_ends = text, 0, dead_ends
        self.ahead: dict[int, list[_NfaPath]] = {}
        self.calls: dict[int, tuple[int, object]] = {}

    def arrive(self, offset: int) -> list[_NfaPath]:
        self.offset = offset
        return self.ahead.pop(offset, [])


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
        steps: _RegexSteps | None = None,
    ) -> _PathSet:
        """Follows paths as far as they go without a character.

        They wait at a regular expression, unless `steps` has the text to match it in.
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
                if steps:
                    call = steps.calls[inner] = steps.offset, operands[1]
                    if call in steps.dead_ends:
                        continue
                work.append((operands[1], inner, lazy))
            elif op == "r" and stack:
                if steps:
                    steps.calls.pop(stack, None)
                work.append((*self.frames[stack], lazy))
            elif op == "r":
                accepts = True
            elif op == "m" and steps:
                match = self.matchers[operands[0]](steps.text, steps.offset)
                path = operands[1], stack, lazy
                if match and match.end() > steps.offset:
                    steps.ahead.setdefault(match.end(), []).append(path)
                elif match:
                    work.append(path)
            elif not (lazy and accepts):
                found.append(path)
                needs_text = needs_text or op == "m"
        self.size += 1 + len(found)
        key = () if accepts and self.policy == "shortest" else tuple(found), accepts
        known = self.states.get(key)
        return known or self.states.setdefault(key, _PathSet(*key, needs_text))

"""The quick loop of the first-match scanner: a look-up or two, and at most a few matches."""

from __future__ import annotations

from ..trees.source import _BAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    import re
    import typing
    from collections import abc

    from ..parsing.atn import _State, _TransitionNetwork
    from .first_match import _FirstMatchLexer

    # A kind and its text, or else its pattern's `match`; what gives the kind of a match
    # that is a keyword; and the step to try next, unless this one cannot fail.
    _ScanStep = tuple[
        int,
        str,
        "abc.Callable[[str, int], re.Match[str] | None] | None",
        "abc.Callable[[str, int], int] | None",
        typing.Any,
    ]
    _ScanTables = tuple[dict[str, _ScanStep], dict[str, bool]]

_SKIPPED_KIND: typing.Final = -1


class _ScanMode:
    """A state of the grammar's automaton, if any, with the kinds to try in it.

    `steps` has the first step for each character, and `spaced` says whether a space
    before it is surely ignored. Modes that try the same kinds share both.
    """

    __slots__ = ("acceptable", "after", "depth", "spaced", "state", "steps")

    def __init__(
        self, state: _State | None, acceptable: int, depth: int, tables: _ScanTables
    ) -> None:
        self.state = state
        self.acceptable = acceptable
        self.depth = depth  # of brackets, where those hide line ends; else -1
        self.steps, self.spaced = tables
        self.after: dict[int, _ScanMode | None] = {}


class _Stepper:
    """Follows the automaton of an `atn` from mode to mode. All is learnt on first use.

    One that `is_wary` is for the texts in which patterns need their guards.
    """

    def __init__(
        self, lexer: _FirstMatchLexer, atn: _TransitionNetwork | None, is_wary: bool
    ) -> None:
        self.is_wary = is_wary
        self.lexer = lexer
        self.atn = atn
        self.outermost = -1
        self.tables: dict[int, _ScanTables] = {}
        self.everywhere = _ScanMode(None, -1, -1, ({}, {}))
        self.firsts: dict[str, _ScanMode] = {}

    def first(self, start: str) -> _ScanMode:
        mode, atn = self.firsts.get(start), self.atn
        if atn is None:
            return self.everywhere
        if not (mode and mode.state and mode.state.simulator is atn.simulator()):
            mode = self.mode(atn.initial_state(start), _BAD, self.outermost)
            self.firsts[start] = mode
        return mode

    def to_try(self, state: _State, before: int) -> int:
        return self.lexer.to_try(state, before)

    def mode(self, state: _State, before: int, depth: int) -> _ScanMode:
        modes: dict[tuple[_Stepper, int, int], _ScanMode] = state.scanner or {}
        state.scanner, acceptable = modes, self.to_try(state, before)
        mode = modes.get((self, acceptable, depth))
        if mode is None:
            if len(self.tables) > 5_000:
                self.tables = {}
            tables = self.tables.setdefault(acceptable, ({}, {}))
            mode = _ScanMode(state, acceptable, depth, tables)
            modes[self, acceptable, depth] = mode
        return mode

    def advance(self, mode: _ScanMode, kind: int) -> _ScanMode | None:
        """The mode after a token, or None if `run` is to stop at it."""
        if kind == _BAD or kind in self.lexer.ignored:
            return None
        if mode.state is None:
            return mode
        state = mode.state.advance(kind)
        return self.mode(state, kind, mode.depth) if state else None

    def run(
        self,
        text: str,
        padded: str,
        offset: int,
        mode: _ScanMode,
        kinds: list[int],
        texts: list[str],
        starts: list[int],
    ) -> tuple[int, _ScanMode, int, str]:
        """Adds tokens to the lists, up to the end or one for which `advance` has no mode.

        Gives that one's offset, the mode, and its kind and text. `padded` is the text
        and a space.
        """
        size = len(text)
        while offset < size:
            char = text[offset]
            try:
                if char == " " and mode.spaced[padded[offset + 1]]:
                    offset += 1
                    char = text[offset]
                kind, word, match, retype, otherwise = mode.steps[char]
            except KeyError:
                self.learn(mode, padded[offset : offset + 2])
                continue
            while otherwise is not None:
                if match is None:
                    if text.startswith(word, offset):
                        break
                else:
                    found = match(text, offset)
                    if found is not None:
                        word = found[0]
                        if retype is not None:
                            kind = retype(word, kind)
                        break
                kind, word, match, retype, otherwise = otherwise
            if kind <= _BAD:
                if kind == _BAD:
                    kind, end = self.lexer.longest(text, offset, mode.acceptable)
                    word = text[offset:end]
                if kind == _SKIPPED_KIND:
                    offset += len(word)
                    continue
            try:
                after = mode.after[kind]
            except KeyError:
                after = mode.after[kind] = self.advance(mode, kind)
            if after is None:
                return offset, mode, kind, word
            mode = after
            kinds.append(kind)
            texts.append(word)
            starts.append(offset)
            offset += len(word)
        return offset, mode, _BAD, ""

    def learn(self, mode: _ScanMode, chars: str) -> None:
        lexer = self.lexer
        if len(mode.steps) + len(mode.spaced) > 5_000:
            mode.steps.clear()
            mode.spaced.clear()
        if chars[0] == " ":
            mode.spaced[chars[1]] = lexer.ignores_space(chars[1], mode.acceptable)
        if chars[0] not in mode.steps:
            mode.steps[chars[0]] = lexer.steps(chars[0], mode.acceptable, self.is_wary)

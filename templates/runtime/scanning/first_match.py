"""The scanner that takes the first pattern to match, as Lark's does."""

from __future__ import annotations

import re

from ..trees.source import _BAD, _Source
from .lexer import _Cursor, _Lexer
from .patterns import _Pattern
from .stepping import _SKIPPED_KIND, _Stepper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..parsing.atn import _State, _TransitionNetwork
    from .stepping import _ScanStep


class _FirstMatchLexer(_Lexer):
    """Tries `patterns` in order; with an `atn`, only those that the parser can take.

    A pattern's match becomes one of its `keywords` or `caseless` ones, if it spells it.
    Where the pattern is tried, its `keywords` are not tried by themselves. `wanted` are
    ignored literals that the rules take where they come as a pattern's keyword.

    `after_space` has, for each kind that can begin with a space, a class of all that can
    come second in it, if it cannot be a space alone or is one of the ignored `blanks`.

    `strays` has the states that Lark can be in after some kinds, each as three masks:
    what it can shift, all that it tries, and the patterns that matter though they may
    not be acceptable.
    """

    def __init__(
        self,
        names: tuple[str, ...],
        patterns: list[_Pattern],
        ignored: tuple[int, ...] = (),
        pieces: dict[str, tuple[int, ...]] | None = None,
        hint: str | None = None,
        *,
        atn: _TransitionNetwork | None = None,
        blanks: tuple[int, ...] = (),
        after_space: dict[int, str] | None = None,
        keywords: dict[int, tuple[int, ...]] | None = None,
        caseless: dict[int, tuple[int, ...]] | None = None,
        strays: dict[int, list[tuple[int, int, int]]] | None = None,
        wanted: tuple[int, ...] = (),
    ) -> None:
        skipped = (_SKIPPED_KIND, *[kind for kind in ignored if kind not in wanted])
        super().__init__(names, patterns, skipped, pieces, hint)
        self.contextual = atn is not None
        self.atn = atn
        self.blanks = blanks
        self.after_space = after_space or {}
        self.keywords = keywords or {}
        self.caseless = caseless or {}
        self.strays = strays or {}
        self.always = sum(1 << kind for kind in ignored)
        self.steppers = [_Stepper(self, atn, is_wary) for is_wary in (False, True)]
        self.trials: dict[tuple[int, str], list[tuple[_Pattern, list[_Pattern]]]] = {}

    def to_try(self, state: _State, before: int) -> int:
        acceptable = state.acceptable()
        if before not in self.strays:
            return acceptable
        # Lark's state is the one that fits best. Of several, only what all have counts.
        stray: dict[int, int] = {}
        for shifts, tried, patterns in self.strays[before]:
            misfit = (shifts & ~acceptable | acceptable & ~tried).bit_count()
            stray[misfit] = stray.get(misfit, -1) & patterns
        return acceptable | stray[min(stray)]

    def tried(
        self, char: str, acceptable: int
    ) -> list[tuple[_Pattern, list[_Pattern]]]:
        """The patterns to try at a character, each with the literals that it may spell."""
        found = self.trials.get((acceptable, char))
        if found is None:
            mask = acceptable | self.always
            rivals = [each for each in self.rivals(char) if mask >> each.kind & 1]
            left = {
                kind
                for pattern, kinds in self.keywords.items()
                if mask >> pattern & 1
                for kind in kinds
            }
            found = []
            for each in rivals:
                if each.kind not in left:
                    own = self.keywords.get(each.kind, ()) + self.caseless.get(
                        each.kind, ()
                    )
                    own = () if self.always >> each.kind & 1 else own
                    found.append((each, [word for word in rivals if word.kind in own]))
            if len(self.trials) > 100_000:
                self.trials.clear()
            self.trials[acceptable, char] = found
        return found

    def longest(self, text: str, start: int, acceptable: int) -> tuple[int, int]:
        for pattern, literals in self.tried(text[start], acceptable):
            end = pattern.end(text, start)
            if end:
                for literal in literals:
                    if len(literal.literal) == end - start and literal.end(text, start):
                        return literal.kind, end
                return self.kind_of(pattern), end
        return (_BAD, start) if acceptable == -1 else self.misplaced(text, start)

    def contenders(self, text: str, cursor: _Cursor, acceptable: int) -> list[_Pattern]:
        found: list[_Pattern] = []
        for pattern, literals in self.tried(text[cursor[0]], acceptable):
            found += [pattern, *literals]
            if pattern.end(text, cursor[0]):
                break
        return found

    def misplaced(self, text: str, start: int) -> tuple[int, int]:
        """For the error to name: the longest token that stands here, of any kind."""
        ends = [
            (p.end(text, start), bool(p.literal), -p.kind)
            for p in self.rivals(text[start])
        ]
        end, _, kind = max(ends, default=(0, False, 0))
        return (-kind, end) if end else (_BAD, start)

    def kind_of(self, pattern: _Pattern) -> int:
        return _SKIPPED_KIND if self.always >> pattern.kind & 1 else pattern.kind

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        stepper = self.steppers[self.is_costly(text)]
        padded, offset, mode = text + " ", 0, stepper.first(start)
        while True:
            offset, mode, kind, word = stepper.run(
                text, padded, offset, mode, kinds, texts, starts
            )
            if offset == len(text):
                return _Source(text, filename, kinds, texts, starts)
            if kind == _BAD:
                return self.finish(text, filename, offset, kinds, texts, starts)
            if kind not in self.ignored:
                kinds.append(kind)
                texts.append(word)
                starts.append(offset)
                mode = stepper.everywhere  # past a syntax error, all patterns are tried
            offset += len(word)

    def steps(self, char: str, acceptable: int, is_wary: bool) -> _ScanStep:
        """The patterns to try, linked. The kind _BAD leaves the rest to `longest`."""
        step: _ScanStep = _BAD, "", None, None, None
        for pattern, literals in self.tried(char, acceptable)[::-1]:
            kind = self.kind_of(pattern)
            if pattern.literal and not pattern.any_case:
                is_sure = pattern.literal == char
                step = kind, pattern.literal, None, None, None if is_sure else step
            elif pattern.guarded and (is_wary or not pattern.source):
                step = _BAD, "", None, None, None
            else:
                step = kind, "", pattern.regex().match, _retyper(literals), step
        return step

    def ignores_space(self, following: str, acceptable: int) -> bool:
        """Whether a space before this character is surely skipped, and no more with it."""
        for pattern, _ in self.tried(" ", acceptable) if following != " " else []:
            second = self.after_space.get(pattern.kind)
            if second is None or (second and re.match(second, following)):
                break
            if pattern.kind in self.blanks:
                return True
        return False

    def states(self, start: str) -> _State | None:
        return self.atn.initial_state(start) if self.atn else None


def _retyper(keywords: list[_Pattern]) -> abc.Callable[[str, int], int] | None:
    """From a text and the kind of its pattern to the first of these that spells it."""
    if not any(each.any_case for each in keywords):
        return {k.literal: k.kind for k in keywords[::-1]}.get if keywords else None
    lowered = {each.literal.lower() for each in keywords}
    is_ascii = "".join(each.literal for each in keywords).isascii()

    def retype(word: str, kind: int) -> int:
        if word.lower() in lowered or not (is_ascii and word.isascii()):
            for each in keywords:
                if each.spells(word):
                    return each.kind
        return kind

    return retype

"""The off-side rule as Lark's Indenter has it, for the texts that the rules take so."""

from __future__ import annotations

from ..trees.source import _END, _Source
from .first_match import _FirstMatchLexer
from .offside import _OffsideLexer
from .stepping import _ScanMode, _Stepper

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

    from ..module import _ATN
    from ..parsing.atn import _State


class _LineStepper(_Stepper):
    """Counts the brackets, and stops at each line end, which is tried everywhere."""

    def __init__(
        self,
        lexer: _FirstMatchLexer,
        newline: int,
        nesting: dict[int, int],
        is_wary: bool,
    ) -> None:
        super().__init__(lexer, _ATN, is_wary)
        self.newline = newline
        self.nesting = nesting
        self.outermost = 0

    def to_try(self, state: _State, before: int) -> int:
        is_free = not self.lexer.contextual
        return -1 if is_free else self.lexer.to_try(state, before) | 1 << self.newline

    def advance(self, mode: _ScanMode, kind: int) -> _ScanMode | None:
        if kind == self.newline or kind in self.lexer.ignored:
            return None
        return self.past(mode, kind)

    def past(self, mode: _ScanMode, kind: int) -> _ScanMode | None:
        depth = mode.depth + self.nesting.get(kind, 0)
        state = mode.state.advance(kind) if mode.state and depth >= 0 else None
        return self.mode(state, kind, depth) if state else None

    def supplied(self, mode: _ScanMode | None, kind: int) -> _ScanMode | None:
        """The mode after a token that `run` does not pass, kept apart from its own."""
        if mode is None:
            return None
        if ~kind not in mode.after:
            mode.after[~kind] = self.past(mode, kind)
        return mode.after[~kind]


class _IndenterLexer(_OffsideLexer):
    """Passes on every line end outside brackets, and supplies none.

    The blanks at the end of each say how deep the next line is. If the rules refuse
    those tokens, the text is scanned again, with idle line ends dropped.
    """

    def __init__(self, inner: _FirstMatchLexer, **settings: typing.Any) -> None:
        super().__init__(inner, **settings)
        self.steppers = [
            _LineStepper(inner, self.newline, self.nesting, is_wary)
            for is_wary in (False, True)
        ]

    def scan(self, text: str, filename: str | None, start: str) -> _Source:
        return self.scan_strictly(text, filename, start) or super().scan(
            text, filename, start
        )

    def scan_strictly(
        self, text: str, filename: str | None, start: str
    ) -> _Source | None:
        kinds: list[int] = []
        texts: list[str] = []
        starts: list[int] = []
        newline, stepper = self.newline, self.steppers[self.inner.is_costly(text)]
        mode: _ScanMode | None = stepper.first(start)
        padded, offset, levels = text + " ", 0, [0]
        while mode and (offset < len(text) or len(levels) > 1):
            offset, mode, kind, word = stepper.run(
                text, padded, offset, mode, kinds, texts, starts
            )
            width = 0
            if offset < len(text):
                offset += len(word)
                if kind in self.ignored or (mode.depth and kind == newline):
                    continue
                _, line_end, margin = word.rpartition("\n")
                if (
                    kind != newline
                    or not line_end
                    or text.startswith((" ", "\t"), offset)
                ):
                    return None
                kinds.append(kind)
                texts.append(word)
                starts.append(offset - len(word))
                mode = stepper.supplied(mode, kind)
                width = margin.count(" ") + 8 * margin.count("\t")
            while width != levels[-1]:
                kind = self.indent if width > levels[-1] else self.dedent
                if kind == self.indent:
                    levels.append(width)
                elif levels.pop() > width > levels[-1]:
                    return None
                kinds.append(kind)
                texts.append("")
                starts.append(offset)
                mode = stepper.supplied(mode, kind)
        if stepper.supplied(mode, _END) is None:
            return None
        return _Source(text, filename, kinds, texts, starts)

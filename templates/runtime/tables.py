"""A grammar as one value, which is all that the runtime knows of it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from .extras.frontier import _PartialPatterns
    from .extras.lark_trees import _LarkNames
    from .parsing.files import _Decoder
    from .prediction.prediction import _Predictor
    from .scanning.lexer import _Lexer


class _Kinds:
    """Numbers a grammar's kinds of token, after 0 for the end and 1 for bad text."""

    def __init__(self) -> None:
        self.names = ["$end", "$bad"]

    def add(self, name: str) -> int:
        self.names.append(name)
        return len(self.names) - 1


# Only with masks:
def _mask(*kinds: int) -> int:
    """A set of different kinds as a number, in which bit n stands for kind n."""
    return sum([1 << kind for kind in kinds])


class _Tables:
    """A grammar's tokens, its rules as a network, and the numbers that go with them."""

    # Only with prediction:
    predictor: _Predictor
    # Only with conditions:
    conditions: dict[int, abc.Callable[[typing.Any], object]]  # by number in the ATN
    # Only with comments:
    item_edges: tuple[int, int]  # the kinds that can begin, and end, an item of a tree
    # Only with frontier:
    partial: _PartialPatterns
    # Only with lark_trees:
    lark: _LarkNames

    def __init__(
        self,
        scanner: typing.Any,  # a _Scanner or a _BulkScanner
        decoder: _Decoder,
        starts: tuple[str, ...],
        lookahead: int,  # the most tokens that any choice looks at
        frames: int,  # the most nested calls between two that count towards the depth
        # Only with pickling:
        module: str = "",  # the name of the parser's module
    ) -> None:
        self.scanner, self.starts = scanner, starts
        self.lexer: _Lexer = scanner.lexer
        self.names, self.atn = self.lexer.names, self.lexer.atn
        self.decoder: _Decoder = decoder
        self.lookahead, self.frames = lookahead, frames
        # Only with pickling:
        self.module = module

    def start_rule(self, start: str | None) -> str:
        if start is None:
            return self.starts[0]
        if start not in self.starts:
            raise ValueError(f"{start!r} is not a start rule: {', '.join(self.starts)}")
        return start

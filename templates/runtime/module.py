"""Stand-ins for the names that the generated part of a module defines.

Nothing here is copied into a module: it lets the type checker see the runtime alone.
"""

import typing
from collections import abc

from .parsing.atn import _TransitionNetwork
from .parsing.parser_base import _BaseMixin
from .prediction.prediction import _Predictor
from .scanning.automaton import _Automaton
from .scanning.lexer import _Lexer
from .scanning.patterns import _Pattern
from .scanning.stepwise import _Scanner


class Parser(_BaseMixin):
    """The rules' methods, and the members of all the mixins."""


_Child: typing.TypeAlias = typing.Any  # what a node's children can be

_KIND_NAMES: tuple[str, ...]
_ATN: _TransitionNetwork
_LEXER: _Lexer
_SCANNER: _Scanner
_ATN_CONDITIONS: dict[int, abc.Callable[[typing.Any], object]]  # by their numbers there
_STARTS: tuple[str, ...]
_LOOKAHEAD: int  # the most tokens that any choice looks at
_FRAMES: int  # the most nested calls between two that count towards the depth
_KEEPS_LINE_ENDS: bool  # whether the grammar mentions a carriage return
_KEEPS_LONE_RETURNS: bool  # whether it also reads a file that has no line feed as it is
_VISITS: dict[str, str]  # the kinds that are spelled otherwise in a method's name

_LARK_TYPES: dict[str, str]  # the tokens that Lark names otherwise
_LARK_ALIASES: tuple[str, ...]
_LARK_LOST: list[dict[int, tuple[str, ...]]]
_PREDICTOR: _Predictor

_FIRST_IN_ITEMS: int  # the kinds with which a node or token of the tree can begin
_LAST_IN_ITEMS: int
_PARTIAL_PATTERNS: dict[int, _Pattern]  # by the index of the scanner's own
_UNBOUNDED_PATTERNS: dict[int, tuple[_Automaton, bool]]  # and whether each is exact
_PARTIAL_RUNS: list[tuple[str, str]]  # what patterns can begin with, and get past
_SCANS_PARTS_ALONE: bool  # whether the text before a token never matters to it
_SPLITS_IN_BULK: (
    bool  # whether it is also enough to split the text into tokens and gaps
)
_ATN_HAS_TESTS: bool  # whether there is a condition or a predicate

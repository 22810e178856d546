"""The plan of the layout filter: what the off-side rule needs to know of a grammar."""

from collections import defaultdict
from dataclasses import dataclass

from llgen.grammar import intervals
from llgen.grammar.derivability import Part, deriving, leading, structure
from llgen.grammar.graphs import reachable
from llgen.grammar.model import Grammar, Terminal, TokenOrder
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.modes.stacks import depth_change, entered_modes
from llgen.lexing.token_pattern import TokenPattern

_BRACKETS = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


@dataclass(frozen=True)
class Layout:
    """The kinds of the three tokens of %indent, and of the brackets that hide line ends.

    A text of a start rule in `open_ended` never ends in a line end, and one in `mixed` may.
    `as_lark` says that the newline token holds the indentation, as for Lark's Indenter.
    """

    newline: int
    indent: int
    dedent: int
    opening: tuple[int, ...]
    closing: tuple[int, ...]
    open_ended: tuple[str, ...]
    mixed: tuple[str, ...]
    as_lark: bool

    @property
    def mask(self) -> int:
        return 1 << self.newline | 1 << self.indent | 1 << self.dedent


def plan_layout(
    grammar: Grammar, vocabulary: Vocabulary, patterns: tuple[TokenPattern, ...]
) -> Layout | None:
    """None without %indent, or if its tokens are at fault: the reader reports that."""
    if (indent := grammar.indent) is None:
        return None
    names = indent.newline, indent.indent, indent.dedent
    if not all(name in vocabulary.names for name in names):
        return None

    newline, deeper, shallower = map(vocabulary.names.index, names)
    nesting = _nesting(patterns, vocabulary)
    nesting.pop(newline, 0)
    opening, closing = (tuple(k for k in nesting if nesting[k] == n) for n in (1, -1))
    endings = _endings(grammar, {indent.indent, indent.dedent})
    open_ended = tuple(s for s, last in endings.items() if indent.newline not in last)
    mixed = tuple(s for s, last in endings.items() if last > {indent.newline})
    holds_margin = any(
        p.kind == newline and intervals.contains(p.alphabet, " ") for p in patterns
    )
    return Layout(
        newline,
        deeper,
        shallower,
        opening,
        closing,
        open_ended,
        mixed,
        grammar.token_order is TokenOrder.FIRST_MATCH
        and holds_margin
        and not grammar.has_modes,
    )


def _nesting(
    patterns: tuple[TokenPattern, ...], vocabulary: Vocabulary
) -> dict[int, int]:
    """1 for each kind that opens a bracket, and -1 for each that closes one.

    Those are the literals ( [ { and ) ] }. If one of the latter pops a mode, so are all the
    tokens that push and pop that mode: with `"}" -> pop`, `"${" -> push(default)` opens one.
    """

    def by_text(pattern: TokenPattern) -> int:
        return _BRACKETS.get(pattern.literal.text, 0) if pattern.literal else 0

    closers = (p.token for p in patterns if by_text(p) < 0)
    nested = {
        mode for token in closers if depth_change(token) < 0 for mode in token.modes
    }
    changes: dict[int, set[int]] = defaultdict(set)
    for pattern in patterns:
        token, change = pattern.token, depth_change(pattern.token)
        if change > 0:
            change = sum(mode in nested for mode in entered_modes(token))
        elif change < 0:
            change = -(not nested.isdisjoint(token.modes))
        elif token.yields == token.name:
            change = by_text(pattern)
        if change and token.yields:
            is_own = token.yields == token.name
            kind = pattern.kind if is_own else vocabulary.names.index(token.yields)
            changes[kind].add(change)
    if {1, -1} in changes.values():  # one token for both says nothing of depth
        return {}
    return {kind: min(changes[kind]) for kind in sorted(changes)}


def _endings(grammar: Grammar, unwritten: set[str]) -> dict[str, set[str]]:
    """For each start rule, the tokens that can be its last, not counting `unwritten` ones."""
    inside = structure(grammar, predicates=False)
    backwards = {part: inner[::-1] for part, inner in inside.items()}
    given = (p for p in inside if isinstance(p, Terminal) and p.name in unwritten)
    textless = deriving(inside, given)

    def last_tokens(start: Part) -> set[str]:
        last = reachable([start], lambda part: leading(backwards, textless, part))
        return {p.name for p in last if isinstance(p, Terminal)} - unwritten

    return {name: last_tokens(grammar.rule[name]) for name in grammar.starts}

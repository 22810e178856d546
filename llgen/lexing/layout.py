"""The plan of the layout filter: what the off-side rule needs to know of a grammar."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from llgen.analysis.sets import Sets
from llgen.grammar import intervals
from llgen.grammar.derivability import Part
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    Grammar,
    Nonterminal,
    Rule,
    Sequence,
    Terminal,
    TokenOrder,
    Verb,
    parts,
    walk_rule,
)
from llgen.grammar.vocabulary import Vocabulary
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
    grammar: Grammar,
    vocabulary: Vocabulary,
    patterns: tuple[TokenPattern, ...],
    sets: Sets,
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
    endings = _endings(grammar, sets, {indent.indent, indent.dedent})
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

    def pops(pattern: TokenPattern) -> bool:
        return any(command.verb is Verb.POP for command in pattern.token.commands)

    nested = {m for p in patterns if by_text(p) < 0 and pops(p) for m in p.token.modes}
    changes: dict[int, set[int]] = defaultdict(set)
    for pattern in patterns:
        token = pattern.token
        change = sum(c.verb is Verb.PUSH and c.name in nested for c in token.commands)
        change -= pops(pattern) and not nested.isdisjoint(token.modes)
        if all(command.verb is Verb.MODE for command in token.commands):
            change = by_text(pattern)
        if change and token.yields:
            is_own = token.yields == token.name
            kind = pattern.kind if is_own else vocabulary.names.index(token.yields)
            changes[kind].add(change)
    if {1, -1} in changes.values():  # one token for both says nothing of depth
        return {}
    return {kind: min(changes[kind]) for kind in sorted(changes)}


def _endings(grammar: Grammar, sets: Sets, unwritten: set[str]) -> dict[str, set[str]]:
    """For each start rule, the tokens that can be its last, not counting `unwritten` ones."""
    grammar_parts = [p for rule in grammar.rules for p in (rule, *walk_rule(rule))]
    silent = {
        p for p in grammar_parts if isinstance(p, Terminal) and p.name in unwritten
    }

    def inside(part: Part) -> tuple[Part, ...]:
        if isinstance(part, Rule):
            return tuple(alternative.body for alternative in part.alternatives)
        return (
            (grammar.rule[part.name],) if isinstance(part, Nonterminal) else parts(part)
        )

    # What can consist of those alone, as a fixed point from the inner parts outwards.
    quiet: set[Part] = {*silent, *sets.nullable}
    count = 0
    while count < len(quiet):
        count = len(quiet)
        for part in reversed(grammar_parts):
            test = all if isinstance(part, Sequence) else any
            if test(inner in quiet for inner in inside(part)):
                quiet.add(part)

    def trailing(part: Part) -> Iterator[Part]:
        for inner in reversed(inside(part)):
            yield inner
            if isinstance(part, Sequence) and inner not in quiet:
                break

    def last_tokens(start: Part) -> set[str]:
        last = reachable([start], trailing)
        return {p.name for p in last if isinstance(p, Terminal)} - unwritten

    return {name: last_tokens(grammar.rule[name]) for name in grammar.starts}

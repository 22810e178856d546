"""What the off-side rule needs to know of a grammar."""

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
    parts,
    walk_rule,
)
from llgen.grammar.vocabulary import Vocabulary
from llgen.lexing.token_pattern import TokenPattern


@dataclass(frozen=True)
class Offside:
    """Kinds; and the start rules whose last line has no line end, or `mixed`: may have.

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


def plan_offside(
    grammar: Grammar,
    vocabulary: Vocabulary,
    patterns: tuple[TokenPattern, ...],
    sets: Sets,
) -> Offside | None:
    """None without %indent, or if its tokens are at fault: the reader reports that."""
    if (indent := grammar.indent) is None:
        return None
    names = indent.newline, indent.indent, indent.dedent
    if not all(name in vocabulary.names for name in names):
        return None

    def brackets(*texts: str) -> tuple[int, ...]:
        kinds = {p.kind for p in patterns if p.literal and p.literal.text in texts}
        return tuple(sorted(kinds))

    newline, deeper, shallower = map(vocabulary.names.index, names)
    opening, closing = brackets("(", "[", "{"), brackets(")", "]", "}")
    if set(opening) & set(closing):  # one token for both says nothing of depth
        opening = closing = ()
    endings = _endings(grammar, sets, {indent.indent, indent.dedent})
    open_ended = tuple(s for s, last in endings.items() if indent.newline not in last)
    mixed = tuple(s for s, last in endings.items() if last > {indent.newline})
    holds_margin = any(
        p.kind == newline and intervals.contains(p.alphabet, " ") for p in patterns
    )
    return Offside(
        newline,
        deeper,
        shallower,
        opening,
        closing,
        open_ended,
        mixed,
        grammar.token_order is TokenOrder.FIRST_MATCH and holds_margin,
    )


def _endings(grammar: Grammar, sets: Sets, unwritten: set[str]) -> dict[str, set[str]]:
    """For each start rule, the tokens that can be its last but for the `unwritten` ones."""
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

"""The modes of a scanner, and the tokens that are lost in them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import reachable
from llgen.grammar.model import DEFAULT_MODE, Grammar, used_tokens
from llgen.grammar.wording import listed
from llgen.lexing.modes.finder import Finder
from llgen.lexing.modes.stacks import entered_modes
from llgen.lexing.token_pattern import TokenPattern
from llgen.regex.regexes import widths
from llgen.regex.subsets import accepts


@dataclass(frozen=True)
class Mode:
    """The patterns that are tried in a mode.

    If some can match the empty string, `empty` is the token where none takes a character,
    and `at_end` that at the end of the text.
    """

    name: str
    patterns: tuple[TokenPattern, ...]
    empty: TokenPattern | None
    at_end: TokenPattern | None


def plan_modes(grammar: Grammar, patterns: Sequence[TokenPattern]) -> tuple[Mode, ...]:
    """The default mode comes first."""
    names = [DEFAULT_MODE, *(name for token in grammar.tokens for name in token.modes)]
    names += (name for p in patterns for name in entered_modes(p.token))
    modes = []
    for name in dict.fromkeys(names):
        own = tuple(p for p in patterns if name in p.token.modes)
        empty = next(filter(_can_be_empty, own), None)
        ending = (
            p for p in own if p.automaton and accepts(p.automaton, "", then_end=True)
        )
        modes.append(Mode(name, own, empty, next(ending, empty)))
    return tuple(modes)


def _can_be_empty(pattern: TokenPattern) -> bool:
    if pattern.automaton:
        return accepts(pattern.automaton, "")
    return not widths(pattern.node)[0]


def unentered_modes(modes: Sequence[Mode]) -> Iterator[Diagnostic]:
    """A warning for each mode that no command leads to."""
    by_name = {mode.name: mode for mode in modes}
    entered = reachable(
        [DEFAULT_MODE],
        lambda n: [t for p in by_name[n].patterns for t in entered_modes(p.token)],
    )
    for mode in modes:
        if mode.patterns and mode.name not in entered:
            message = f"no token goes into the mode {mode.name}"
            fix = f"give the token that opens it a command to push {mode.name}"
            yield warning(Code.UNREACHABLE, message, mode.patterns[0].token.span, fix)


def lost_tokens(
    grammar: Grammar, modes: Sequence[Mode], finders: Mapping[str, Finder]
) -> Iterator[Diagnostic]:
    """A warning for each token that a rule waits for, but that others always win over."""
    wanted = set(used_tokens(*grammar.rules))
    losers: dict[str, dict[TokenPattern, TokenPattern]] = {}
    for mode in modes:
        for pattern in mode.patterns:
            if pattern not in finders[mode.name].losers:
                wanted.discard(pattern.token.yields or "")
            else:
                other = finders[mode.name].losers[pattern]
                losers.setdefault(pattern.token.yields or "", {})[pattern] = other
    for name in filter(wanted.__contains__, losers):
        overlapping = listed(
            dict.fromkeys(each.token.name for each in losers[name].values())
        )
        message = f"{name} is never matched: its text goes to {overlapping}"
        fix = "of two equally long matches the earlier wins, so move it up"
        yield warning(
            Code.SHADOWED_TOKEN, message, next(iter(losers[name])).token.span, fix
        )

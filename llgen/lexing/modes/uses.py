"""Finds the tokens that a rule waits for in modes that never try them."""

from collections import defaultdict
from collections.abc import Iterator

from llgen.grammar.codes import Code
from llgen.grammar.derivability import Part, structure
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    DEFAULT_MODE,
    Grammar,
    Origin,
    Repeat,
    Sequence,
    Terminal,
    TokenDefinition,
    walk_rules,
)
from llgen.grammar.vocabulary import Vocabulary
from llgen.grammar.wording import listed
from llgen.lexing.modes.stacks import stack_after
from llgen.lexing.token_pattern import Patterns

_Point = tuple[Part, bool]  # before a part of the rules, or else after it


def untried_tokens(
    grammar: Grammar, vocabulary: Vocabulary, patterns: Patterns
) -> Iterator[Diagnostic]:
    """A warning for each token with a use at which the scanner is never in its modes."""
    tokens, masks = (
        list({id(p.token): p.token for p in patterns}.values()),
        vocabulary.masks,
    )
    newline = grammar.indent.newline if grammar.indent else None
    makers = {
        name: [t for t in tokens if t.yields and masks[t.yields] & mask]
        for name, mask in masks.items()
        if name != newline
    }
    # The parser sees nothing of these, and a line end may be dropped.
    unseen = [t for t in tokens if t.commands and t.yields in (None, newline)]
    found = _modes_at(grammar, tokens, makers, unseen)
    for use in (p for p in walk_rules(grammar.rules) if isinstance(p, Terminal)):
        modes, own = found[use, False], makers.get(use.name)
        if modes and own and not any(modes.intersection(t.modes) for t in own):
            del makers[use.name]  # one warning is enough
            names = listed(sorted(modes))
            message = f"{use.name} is never tried here, where the mode is {names}"
            is_inline = grammar.token[use.name].origin is Origin.INLINE
            what = "name it, and define it" if is_inline else "define it"
            fix = f"{what} under a line %mode {min(modes)}"
            yield warning(Code.SHADOWED_TOKEN, message, use.span, fix)


def _modes_at(
    grammar: Grammar,
    tokens: list[TokenDefinition],
    makers: dict[str, list[TokenDefinition]],
    unseen: list[TokenDefinition],
) -> dict[_Point, set[str]]:
    """The modes that the scanner can be in at each point, by a search of such pairs.

    `makers` has the tokens that give each terminal, and `unseen` those that can come
    anywhere. A rule returns to all its calls, and a pop leads to any mode that a push can
    cover. So it finds too many modes, never too few.
    """
    stacks = (stack_after(("", m), t) for t in tokens for m in t.modes)
    covered = {mode for stack in stacks for mode in stack[1:-1]}
    edges = _edges(grammar)

    def modes_after(mode: str, possible: list[TokenDefinition]) -> Iterator[str]:
        for token in (each for each in possible if mode in each.modes):
            top = stack_after(("", mode), token)[-1:]
            yield from top if any(top) else covered

    def onward(pair: tuple[_Point, str]) -> Iterator[tuple[_Point, str]]:
        (part, is_after), mode = point, _ = pair
        yield from ((point, after) for after in modes_after(mode, unseen))
        own = makers.get(part.name) if isinstance(part, Terminal) else None
        for after in modes_after(mode, own) if own and not is_after else [mode]:
            yield from ((target, after) for target in edges[point])

    found: dict[_Point, set[str]] = defaultdict(set)
    starts: list[_Point] = [(grammar.rule[name], False) for name in grammar.starts]
    for point, mode in reachable(((p, DEFAULT_MODE) for p in starts), onward):
        found[point].add(mode)
    return found


def _edges(grammar: Grammar) -> dict[_Point, list[_Point]]:
    """The points that can come directly after each."""
    edges: dict[_Point, list[_Point]] = defaultdict(list)
    for part, inside in structure(grammar, predicates=False).items():
        is_row = isinstance(part, Sequence) or not inside
        rows = [inside] if is_row else [(inner,) for inner in inside]
        if isinstance(part, Repeat):
            rows += [()] * (not part.least) + [inside * 2] * (part.most != 1)
        for row in rows:
            point = part, False
            for inner in row:
                edges[point].append((inner, False))
                point = inner, True
            edges[point].append((part, True))
    return edges

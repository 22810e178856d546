"""Text for a sentence, where the mode decides how each terminal can be written."""

import random
from collections.abc import Iterator, Sequence

from llgen.grammar.model import DEFAULT_MODE, Grammar, TokenDefinition
from llgen.lexing.modes.stacks import Stack, stack_after
from llgen.lexing.samples import Sampler

_MOST_UNSEEN = 4  # tokens in a row that the parser does not get


def sentence_text(
    sampler: Sampler, sentence: Sequence[str], gap: str, rng: random.Random | None
) -> str | None:
    """With `gap` between tokens in the modes that ignore it. None if a mode is amiss."""
    grammar = sampler.grammar
    stack: Stack = (DEFAULT_MODE,)
    pieces: list[str] = []
    for terminal in sentence:
        routes = list(_routes(grammar, terminal, stack))
        if not routes:
            return None
        pieces += [gap] * bool(pieces and _ignores(sampler, gap, stack[-1]))
        tokens, stack = rng.choice(routes) if rng else routes[0]
        pieces += (sampler.text(token.name, rng) or "" for token in tokens)
    return "".join(pieces)


def _routes(
    grammar: Grammar, terminal: str, stack: Stack
) -> Iterator[tuple[tuple[TokenDefinition, ...], Stack]]:
    """The shortest runs of tokens that give the parser just this terminal."""
    level: dict[Stack, tuple[TokenDefinition, ...]] = {stack: ()}
    for _ in range(_MOST_UNSEEN):
        steps = [
            ((*before, token), after)
            for now, before in level.items()
            for token in grammar.tokens
            if token.yields == terminal or (token.commands and token.yields is None)
            if token.pattern and now[-1] in token.modes
            if (after := stack_after(now, token))
        ]
        if found := [step for step in steps if step[0][-1].yields]:
            yield from found
            return
        level = {after: tokens for tokens, after in reversed(steps)}


def _ignores(sampler: Sampler, gap: str, mode: str) -> bool:
    idle = (t for t in sampler.grammar.tokens if t.ignored and not t.commands)
    return any(sampler.text(token.name) == gap for token in idle if mode in token.modes)

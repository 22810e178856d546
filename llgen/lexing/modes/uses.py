"""Finds the tokens that a rule waits for in modes that never try them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    DEFAULT_MODE,
    Choice,
    Expression,
    Grammar,
    Nonterminal,
    Origin,
    Repeat,
    Rule,
    Terminal,
    TokenDefinition,
    parts,
)
from llgen.grammar.vocabulary import Vocabulary
from llgen.grammar.wording import listed
from llgen.lexing.modes.stacks import stack_after
from llgen.lexing.token_pattern import TokenPattern

_Modes = frozenset[str]


def untried_tokens(
    grammar: Grammar, vocabulary: Vocabulary, patterns: Sequence[TokenPattern]
) -> Iterator[Diagnostic]:
    """A warning for each token with a use at which the scanner is never in its modes."""
    flow, seen = _ModeFlow(grammar, vocabulary, patterns), set()
    for use, modes in flow.at_uses.items():
        token, makers = grammar.token[use.name], flow.makers[use.name]
        is_tried = any(mode in each.modes for each in makers for mode in modes)
        if modes and makers and not is_tried and use.name not in seen:
            seen.add(use.name)
            names = listed(sorted(modes))
            message = f"{use.name} is never tried here, where the mode is {names}"
            what = (
                "name it, and define it"
                if token.origin is Origin.INLINE
                else "define it"
            )
            fix = f"{what} under a line %mode {min(modes)}"
            yield warning(Code.SHADOWED_TOKEN, message, use.span, fix)


class _ModeFlow:
    """A data-flow analysis of the modes that the scanner can be in at each use of a token.

    It merges all the calls of a rule, and lets a pop lead to any mode that a push can
    cover. So it finds too many modes, never too few.
    """

    def __init__(
        self, grammar: Grammar, vocabulary: Vocabulary, patterns: Sequence[TokenPattern]
    ) -> None:
        self.grammar, masks = grammar, vocabulary.masks
        tokens = list({id(p.token): p.token for p in patterns}.values())
        self.makers = {
            name: [t for t in tokens if t.yields and masks[t.yields] & mask]
            for name, mask in masks.items()
        }
        # The parser sees nothing of these, and a line end may be dropped.
        newline = grammar.indent.newline if grammar.indent else None
        self.unseen = [t for t in tokens if t.commands and t.yields in (None, newline)]
        self.newline = newline
        stacks = (stack_after(("", m), t) for t in tokens for m in t.modes)
        self.covered = {mode for stack in stacks for mode in stack[1:-1]}
        self.at_uses: dict[Terminal, _Modes] = {}
        self.before: dict[object, _Modes] = defaultdict(frozenset)  # rules and loops
        self.after: dict[Rule, _Modes] = defaultdict(frozenset)
        for start in grammar.starts:
            self.before[grammar.rule[start]] = self.closure({DEFAULT_MODE})
        known = None
        while known != (known := [*self.before.items(), *self.after.items()]):
            for rule in grammar.rules:
                for each in rule.alternatives:
                    self.after[rule] |= self.through(each.body, self.before[rule])

    def step(self, mode: str, token: TokenDefinition) -> set[str]:
        top = stack_after(("", mode), token)[-1:]
        return set(top) if top and top[0] else self.covered

    def closure(self, modes: set[str]) -> _Modes:
        def onward(mode: str) -> set[str]:
            return {
                m for t in self.unseen if mode in t.modes for m in self.step(mode, t)
            }

        return frozenset(reachable(modes, onward))

    def through(self, part: Expression, modes: _Modes) -> _Modes:
        """The modes after a part of a rule that begins in any of `modes`."""
        match part:
            case Terminal(name) if self.makers[name] and name != self.newline:
                self.at_uses[part] = modes
                pairs = (
                    (m, t) for t in self.makers[name] for m in modes if m in t.modes
                )
                return self.closure({after for p in pairs for after in self.step(*p)})
            case Nonterminal(name):
                self.before[self.grammar.rule[name]] |= modes
                return self.after[self.grammar.rule[name]]
            case Choice(options):
                return frozenset().union(
                    *(self.through(each, modes) for each in options)
                )
            case Repeat(item, least, most):
                after = self.through(item, modes | self.before[part])
                self.before[part] |= after if most != 1 else frozenset()
                return after if least else after | modes
        for inner in parts(part):
            modes = self.through(inner, modes)
        return modes

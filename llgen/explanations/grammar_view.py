"""The grammar under explanation, with all that its messages draw on."""

import copy
from collections.abc import Iterable, Sequence
from functools import cached_property

from llgen.analysis.choices import Branch, Conflict
from llgen.analysis.conflicts import taken
from llgen.analysis.left_recursion import RecursionCycle
from llgen.analysis.sets import Sets, TokenSet
from llgen.counterexamples.conflict_sites import Sites
from llgen.grammar.derivability import structure
from llgen.grammar.graphs import bits
from llgen.grammar.model import Grammar, Origin, Rule
from llgen.grammar.patterns import Text
from llgen.grammar.wording import style_of
from llgen.lexing.samples import Sampler
from llgen.options import DEFAULT_LOOKAHEAD, Options

DOT = "•"
BEFORE, AFTER = 30, 20  # terminals shown on each side of the dot
SAMPLE_WIDTH = 24


class GrammarView:
    def __init__(
        self,
        grammar: Grammar,
        sets: Sets,
        as_written: Sequence[Conflict],
        options: Options,
        sampler: Sampler,
    ) -> None:
        self.grammar = grammar
        self.sets = sets
        self.as_written = as_written
        self.options = options
        self.lookahead = options.k or DEFAULT_LOOKAHEAD
        self.style = style_of(grammar)
        self.inside = structure(grammar)
        self.sites = Sites(grammar, sets, self.inside, as_written)
        self.ranked = {name for level in grammar.levels for name in level.names}
        self._sampler = sampler
        self._shown: dict[str, str] = {}

    def ranking(self, grammar: Grammar) -> "GrammarView":
        """This view, with the levels of precedence of another grammar."""
        view = copy.copy(self)
        view.ranked = {name for level in grammar.levels for name in level.names}
        return view

    def name(self, rule: Rule) -> str:
        return self.style.name(rule.written_name)

    def cycle_at(self, branch: Branch) -> RecursionCycle | None:
        """The left recursion that a branch leads into or ends, if any."""
        if (cycle := self.sets.cycle_of.get(branch.point)) is None:
            return None
        if (body := taken(branch)) is None:
            return cycle if isinstance(branch.point, Rule) else None
        return cycle if body in cycle.parts else None

    def tokens(self, mask: TokenSet) -> list[str]:
        """The terminals that name the kinds in a set best, in order of definition."""
        return list(dict.fromkeys(self._kinds[bit] for bit in bits(mask)))

    @cached_property
    def _kinds(self) -> dict[int, str]:
        masks = self.sets.masks
        widest_first = sorted(masks, key=lambda name: -masks[name].bit_count())
        return {bit: name for name in widest_first for bit in bits(masks[name])}

    def show(self, terminal: str) -> str:
        """Text that the terminal matches, or its name if that is easier to read."""
        if terminal not in self._shown:
            self._shown[terminal] = self._sample(terminal) or terminal
        return self._shown[terminal]

    def _sample(self, terminal: str) -> str | None:
        token = self.grammar.token.get(terminal)
        if token is None or token.pattern is None:
            return None
        literal = isinstance(token.pattern, Text) and token.pattern.text
        text = literal or self._sampler.text(terminal) or ""
        if len(text) > SAMPLE_WIDTH or not text.isprintable() or text.strip() != text:
            return None
        # A stray sign says less than the name: a NEWLINE may well match just "#".
        telling = text[:1].isalnum() or text[:1] in "\"'"
        return text if literal or telling or token.origin is Origin.INLINE else None

    def text(self, words: Iterable[str]) -> str:
        return " ".join(map(self.show, words))

    def dotted(self, words: Sequence[str], dot: int) -> str:
        """A sentence with its dot, cut short far from that."""
        before = ["..."] * (dot > BEFORE) + [
            self.text(words[max(0, dot - BEFORE) : dot])
        ]
        after = [self.text(words[dot : dot + AFTER])] + ["..."] * (
            len(words) > dot + AFTER
        )
        return " ".join(filter(None, [*before, DOT, *after]))

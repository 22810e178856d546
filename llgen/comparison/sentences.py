"""Random texts from Lark's reading of a grammar, in which llgen's has no part."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from random import Random

import lark

from llgen.analysis.productions import NEVER, Body, Production, Productions
from llgen.analysis.sentences import at_random, laid_out
from llgen.grammar.budget import OverBudget
from llgen.grammar.model import Indent
from llgen.grammar.patterns import Regex
from llgen.lexing.samples import random_match
from llgen.regex.parsing import PatternError, Reader
from llgen.regex.properties import written_out
from llgen.regex.regexes import Node

_MOST_TOKENS = 40
_DRAWS = 10  # of a text for a token, until its pattern matches one


class Sentences:
    """Tokens that have no pattern are avoided, but for those of `indent`."""

    def __init__(self, parser: lark.Lark, indent: Indent | None, seed: int) -> None:
        self._rng = Random(seed)
        self._indent = indent
        self._flags = parser.options.g_regex_flags
        self._sources = {
            t.name: written_out(t.pattern.to_regexp(), verbose=False)
            for t in parser.terminals
        }
        self._nodes: dict[str, Node] = {}
        for name, source in self._sources.items():
            with suppress(PatternError):
                self._nodes[name] = Reader().read(
                    Regex(source, "i" * bool(self._flags))
                )
        self._ignored = [name for name in parser.ignore_tokens if name in self._nodes]
        self._spaced = any(self._matches(name, " ") for name in self._ignored)
        rules: dict[str, list[Body]] = defaultdict(list)
        for rule in parser.rules:
            rules[rule.origin.name].append(tuple(s.name for s in rule.expansion))
        spellable = self._nodes.keys() - self._ignored
        spellable.update([indent.indent, indent.dedent] if indent else [])
        # A token that cannot be spelled is as a rule that derives nothing.
        avoided = set(Productions.of(rules).terminals) - spellable
        self._grammar = Productions.of(dict.fromkeys(avoided, ()) | rules)
        self._taken: set[Production] = set()

    def derives(self, start: str) -> bool:
        return self._grammar.length.get(start, NEVER) < NEVER

    def spellings(self, start: str) -> Iterator[str]:
        """Several texts of one new sentence, as its tokens may run together in some."""
        size = self._grammar.length[start] + self._rng.randint(0, _MOST_TOKENS)
        sentence = at_random(self._grammar, start, size, self._rng, self._taken)
        mixed = [None] * bool(self._ignored)
        gaps = [" ", "", *mixed, " "] if self._spaced else ["", *mixed, ""]
        if self._rng.random() < 0.3:
            self._rng.shuffle(gaps)
        return (self._text(sentence, gap) for gap in gaps)

    def _text(self, sentence: Body, gap: str | None) -> str:
        """With no `gap`, ignored tokens stand between the others at random."""
        words = (
            (name, self._filler() if gap is None else gap, self._word(name))
            for name in sentence
        )
        return laid_out(words, self._indent)

    def _filler(self) -> str:
        if self._rng.random() < 0.3:
            return self._word(self._rng.choice(self._ignored))
        return " " * self._spaced

    def _word(self, name: str) -> str:
        word = ""
        for _ in range(_DRAWS if name in self._nodes else 0):
            with suppress(OverBudget):
                word = random_match(self._nodes[name], self._rng)
            if self._matches(name, word):
                break
        return word

    def _matches(self, name: str, word: str) -> bool:
        found = re.match(self._sources[name], word, self._flags)
        return found is not None and found.end() == len(word)

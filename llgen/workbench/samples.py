"""Sample texts of a grammar's language, each checked with the real parser."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from random import Random

from llgen.analysis.bnf import expand
from llgen.analysis.productions import MAX_LENGTH, Body, Productions
from llgen.analysis.sentences import at_random, by_length, laid_out
from llgen.grammar.budget import OverBudget
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import GrammarError, error
from llgen.grammar.wording import listed
from llgen.lexing.modes.samples import sentence_text
from llgen.workbench.recognizers import Recognizer, has_conditions
from llgen.workbench.rewrites import Transformation, rewrite
from llgen.workbench.study import Study

DEFAULT_SIZE = 30
_PATIENCE = 300  # candidates in a row that bring nothing new
_TOKENS_PER_MISS = 5  # longer than the last find by this, a miss counts once more
_RESPELLINGS = 8  # random spellings to try where the plainest is refused


@dataclass(frozen=True)
class Sampler:
    study: Study
    reader: Recognizer
    start: str

    def shortest(self, count: int) -> list[str]:
        """Up to `count` texts: the sentences with the fewest tokens, plainly spelled."""
        plain = self.study.bnf.model  # its predicates are gone, so all of it can change
        grammar, _ = rewrite(plain, [Transformation.LEFT_RECURSION], primes=True)
        bnf = self._checked(expand(grammar))
        found: dict[str, None] = {}
        rng, misses, reached = Random(0), 0, bnf.length[self.start]
        with suppress(OverBudget):
            for sentence in by_length(bnf, self.start):
                spellings = (
                    self._text(sentence, r) for r in [None] + [rng] * _RESPELLINGS
                )
                text = next((text for text in spellings if text is not None), None)
                # Ever longer misses would take time quadratic in their number.
                cost = 1 + (len(sentence) - reached) // _TOKENS_PER_MISS
                misses = misses + cost if text is None or text in found else 0
                if text is not None:
                    found[text], reached = None, len(sentence)
                if len(found) == count or misses > _PATIENCE:
                    break
        return list(found)

    def at_random(self, count: int, seed: int, size: int = DEFAULT_SIZE) -> list[str]:
        """`count` texts, which repeat only once no new ones turn up."""
        bnf = self._checked(self.study.bnf)
        rng, misses = Random(seed), 0
        found: dict[str, None] = {}
        while len(found) < count and misses < _PATIENCE:
            sentence = at_random(bnf, self.start, rng.randint(0, size), rng)
            text = self._text(sentence, rng)
            misses = misses + 1 if text is None or text in found else 0
            if text is not None:
                found[text] = None
        texts = list(found) or self.shortest(count)
        return [texts[index % len(texts)] for index in range(count)] if texts else []

    def caveats(self) -> Iterator[str]:
        """Why a sample might not parse after all."""
        grammar = self.study.grammar
        if names := grammar.patternless:
            yield f"a token without a pattern is written as its name: {listed(names)}"
        if has_conditions(grammar):
            yield "the samples take no account of the grammar's &{ } predicates"
        elif not self.reader.parses:
            yield "the grammar gives no parser, so only the samples' tokens were checked"

    def _checked(self, bnf: Productions) -> Productions:
        if bnf.length[self.start] > MAX_LENGTH:
            message = f"{self.start} derives no sentence of up to {MAX_LENGTH:,} tokens"
            span = self.study.grammar.rule[self.start].span
            raise GrammarError([error(Code.UNPRODUCTIVE, message, span)])
        return bnf

    def _text(self, sentence: Body, rng: Random | None) -> str | None:
        """The sentence as a text that the parser takes, if one is found."""
        grammar = self.study.grammar
        words = [self._word(name, rng) for name in sentence]
        ignored = [token.name for token in grammar.tokens if token.ignored]
        gaps = [" ", "", *(self._word(n, None) for n in ignored)] if ignored else [""]
        for gap in dict.fromkeys(gaps):
            if grammar.has_modes:
                text = sentence_text(self.study.lexicon.sampler, sentence, gap, rng)
            else:
                text = laid_out(zip(sentence, repeat(gap), words), grammar.indent)
            if text is not None and self._reads_as(text, sentence):
                return text
        return None

    def _word(self, name: str, rng: Random | None) -> str:
        grammar = self.study.grammar
        if grammar.token[name].pattern is None:
            return name
        return self.study.lexicon.sampler.text(name, rng) or ""

    def _reads_as(self, text: str, sentence: Body) -> bool:
        if self.reader.parses:
            return self.reader.accepts(text, self.start)
        vocabulary = self.study.table.vocabulary
        *tokens, _ = self.reader.scan(text, self.start, vocabulary)
        return len(tokens) == len(sentence) and all(
            vocabulary.masks[name] >> token.kind & 1
            for name, token in zip(sentence, tokens, strict=True)
        )

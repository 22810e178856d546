"""How much a word looks like several symbols, given the other words of its grammar.

Some words can only be symbols run together, because they mix the one-letter names of
rules with other letters as no name does. One such word makes the grammar `joined`.
"""

import re
from collections.abc import Collection, Iterable, Set
from enum import Enum, auto
from typing import NamedTuple

from llgen.notations.bnf.joined.segments import (
    Names,
    Segment,
    is_letter_name,
    letters_of,
)
from llgen.notations.bnf.joined.words import (
    are_neighbours,
    can_be_spoken,
    is_known_word,
)
from llgen.notations.reading.lexemes import LETTER

WORD = re.compile(rf"({LETTER}(?>(?:{LETTER}|['″]|-(?={LETTER}))*))")
SMALL_ALPHABET = 12  # with more letters, any word can be made of them
LONGEST_WORD = 500


class Layout(NamedTuple):
    """How a grammar is written."""

    lettered: bool  # it names every rule by a letter
    quotes: bool  # it quotes some literal
    spaces_symbols: bool  # it sets some two symbols apart by a space
    spaces_words: bool  # and not just a word and a sign

    @property
    def is_terse(self) -> bool:
        """Whether nothing shows that it would ever set two letters apart."""
        return self.lettered and not self.spaces_words


class Evidence(Enum):
    NONE = auto()
    FAINT = auto()  # not even a joined grammar decides it
    WEAK = auto()
    STRONG = auto()


class Vocabulary:
    """The words in the stretches of a grammar, and its `alphabet` of one-letter terminals.

    `rules` are the bare heads, and `fixed` the other words that are known to be one
    symbol. Those in `apart` are known to be several.
    """

    def __init__(
        self,
        stretches: Collection[str],
        rules: Set[str],
        fixed: Set[str],
        apart: Set[str],
        layout: Layout,
    ) -> None:
        self.rules = rules
        self.fixed = fixed
        self.apart = apart
        self.layout = layout
        self.stretches = {s for s in stretches if s not in rules}
        self._capitalised = Names({n for n in (*rules, *fixed) if n[0].isupper()})
        words = {w for s in stretches for w in WORD.findall(s) if w not in rules}
        words = {word for word in words if len(word) <= LONGEST_WORD}
        self._cuts = {w: self._capitalised.segments(w) for w in words}
        self.alphabet = {w for w in words if len(w) == 1 and not w.isupper()}
        self._is_binary = {"0", "1"} <= {*"".join(words)}
        self._has_capital_words = any(
            len(w) > 1 and w.isupper() and all(s.kind == "capital" for s in cut)
            for w, cut in self._cuts.items()
        )
        strong = [w for w in words if self.evidence(w) is Evidence.STRONG]
        self.joined = bool(strong)
        self.alphabet |= {
            letter[0]
            for word in strong
            for kind, text in self._cuts[word]
            if kind == "run" and not self.is_word(text)
            for letter in letters_of(text)
        }

    def segments(self, word: str) -> list[Segment]:
        """The word cut around its capitals, and around names that begin with one."""
        return self._cuts.get(word) or self._capitalised.segments(word)

    def is_word(self, text: str) -> bool:
        return text in self.fixed or is_known_word(text)

    def evidence(self, word: str) -> Evidence:
        cut = self.segments(word)
        names = [text for kind, text in cut if kind == "name"]
        runs = [text for kind, text in cut if kind == "run"]
        if len(cut) == 1 or word in self.fixed:
            return Evidence.NONE
        if word in self.apart:
            return Evidence.STRONG
        if "-" in word or any(
            "_" in letter[0] for r in runs for letter in letters_of(r)
        ):
            return Evidence.NONE
        if re.fullmatch(r"[^\W_]_\w{2,}", word) and not names:
            return Evidence.NONE
        if self.is_word(word):
            explained = {*self.alphabet, *self.rules}.issuperset(word)
            is_rival = explained and len(names) > 0 and not self.layout.spaces_words
            return Evidence.WEAK if is_rival else Evidence.NONE
        if not all(map(is_letter_name, names)):
            return self._long_names(cut)
        primed = any(text[-1] in "'″" for kind, text in cut if kind != "run")
        if primed and (names or self.layout.is_terse) and self._are_plain(runs):
            return Evidence.STRONG
        if not runs:
            return self._capitals(word, len(names), len(cut))
        if len(cut) == 2 and cut[1].kind == "run":
            return self._capital_first(word, bool(names), runs[0])
        return self._mixed(cut, bool(names), runs)

    def _long_names(self, cut: list[Segment]) -> Evidence:
        """`TermTail`, `ifCondthenBlock`: all that is no name must be a terminal."""
        explained = all(
            kind == "name"
            or text in self.stretches
            or (kind == "run" and self.is_word(text))
            or (kind == "run" and len(text) == 1 and cut[0].kind == "run")
            for kind, text in cut
        )
        return Evidence.WEAK if explained else Evidence.NONE

    def _capitals(self, word: str, defined: int, count: int) -> Evidence:
        """`AB` and `SS`, unlike `LPAREN`."""
        if defined == count:
            is_token = self.layout.spaces_words and (
                self._has_capital_words or can_be_spoken(word)
            )
            return Evidence.WEAK if is_token else Evidence.STRONG
        if 2 * defined > count or (self.layout.is_terse and are_neighbours(word)):
            return Evidence.WEAK
        return Evidence.FAINT if count <= 2 + bool(defined) else Evidence.NONE

    def _capital_first(self, word: str, defined: bool, run: str) -> Evidence:
        """`Sa` and `Abc`, unlike `Exp` and `Print`, or the `E1` of an attribute grammar."""
        explained = self.alphabet.issuperset(run) and len(run) < SMALL_ALPHABET
        if can_be_spoken(word) and len(self.alphabet) > SMALL_ALPHABET:
            return Evidence.NONE
        early = set(run) <= set("abcdef")
        short = len(run) == 1 and (run.isalpha() or (run in "01" and self._is_binary))
        if defined and (explained or (early and short)):
            return Evidence.STRONG
        if defined and (early or short) and not self.layout.spaces_words:
            return Evidence.STRONG
        if defined and len(run) <= 3:
            return Evidence.WEAK if self._are_plain([run]) else Evidence.FAINT
        if self.layout.lettered and (
            early or explained or (defined and are_neighbours(run))
        ):
            return Evidence.WEAK
        return Evidence.FAINT if len(run) == 1 else Evidence.NONE

    def _mixed(self, cut: list[Segment], defined: bool, runs: list[str]) -> Evidence:
        """`aSb` and `ifEthenS`, unlike `toString`."""
        humps = (a.text + b.text for a, b in zip(cut, cut[1:], strict=False))
        if any(len(h) > 2 and h.istitle() and is_known_word(h) for h in humps):
            return Evidence.FAINT if defined else Evidence.NONE
        if not self._are_plain(runs):
            if defined and all(len(run) <= 3 or self.is_word(run) for run in runs):
                return Evidence.WEAK
            return Evidence.FAINT if defined else Evidence.NONE
        if all(kind != "capital" for kind, _ in cut):
            return Evidence.STRONG
        if not self.layout.lettered:
            return Evidence.WEAK if defined else Evidence.NONE
        unlike_a_body = len(cut) == 2 or any(map(self.is_word, runs))
        is_name = self.layout.spaces_words or (unlike_a_body and not defined)
        return Evidence.WEAK if is_name else Evidence.STRONG

    def _are_plain(self, runs: Iterable[str]) -> bool:
        """Whether each is one letter, a known word, or letters from one alphabet."""
        return all(
            len(letters_of(run)) == 1
            or self.is_word(run)
            or are_neighbours(run, self.alphabet)
            for run in runs
        )

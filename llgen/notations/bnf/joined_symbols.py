"""Takes `aSb` and `+TE'` apart as a teacher would, and leaves `id` and `PRINT` whole.

Some words can only be symbols run together, because they mix the one-letter names of
rules with other letters as no name does. One such word makes the grammar `joined`, and
the less certain words follow its lead. Where they cannot, the word is in doubt.
"""

import re
from collections.abc import Collection, Iterable, Set
from enum import Enum, auto
from typing import NamedTuple

from llgen.notations.bnf.empty_strings import EMPTY
from llgen.notations.bnf.heads import QUOTES
from llgen.notations.bnf.segments import Names, Segment, is_letter_name, letters_of
from llgen.notations.bnf.words import (
    OPERANDS,
    SHORT_WORDS,
    are_neighbours,
    can_be_spoken,
    is_known_word,
)
from llgen.notations.reading.lexemes import LETTER

_WORD = re.compile(rf"({LETTER}(?>(?:{LETTER}|['″]|-(?={LETTER}))*))")
_OPERATOR = re.compile(
    r"\.\.\.?|::?=|::|[-=]>|<[-=>]|[>=!+*/-]=|\+\+|--|\*\*|&&|<<|>>|//|\$\$|."
)
_SMALL_ALPHABET = 12  # with more letters, any word can be made of them
_LONGEST_WORD = 500


class Reading(NamedTuple):
    """The symbols that a word is read as and, if that is in doubt, the `other` reading."""

    symbols: tuple[str, ...]
    other: tuple[str, ...] = ()


class _Evidence(Enum):
    """How much a word, taken alone, looks like several symbols."""

    NONE = auto()
    FAINT = auto()  # not even a joined grammar decides it
    WEAK = auto()
    STRONG = auto()


def split_letters(text: str, names: Names) -> list[str]:
    """For `%letters`: every character is a symbol, but for those in the names."""
    segments = names.segments(text)
    return [s for k, t in segments for s in (letters_of(t) if k == "run" else [t])]


class Splitter:
    """Reads the stretches of a grammar that have no space in them.

    `rules` are the bare heads, and `fixed` the other words that are known to be one
    symbol. Those in `apart` are known to be several. The grammar is `spaced` if it sets any two words apart by a space, and
    `lettered` if it names every rule by a letter.
    """

    def __init__(
        self,
        stretches: Collection[str],
        rules: Set[str],
        fixed: Set[str],
        apart: Set[str],
        *,
        spaced: bool,
        lettered: bool,
    ) -> None:
        self._rules = rules
        self._fixed = fixed
        self._apart = apart
        self._spaced = spaced
        self._capitalised = Names({n for n in (*rules, *fixed) if n[0].isupper()})
        self._all_rules = Names(rules)
        self._lettered = lettered
        # Nothing shows that such a grammar would ever set two symbols apart.
        self._terse = self._lettered and not spaced
        self._alone = {s for s in stretches if s not in rules}
        words = {w for s in stretches for w in _WORD.findall(s) if w not in rules}
        words = {word for word in words if len(word) <= _LONGEST_WORD}
        self._cuts = {w: self._capitalised.segments(w) for w in words}
        self._alphabet = {w for w in words if len(w) == 1 and not w.isupper()}
        self._is_binary = {"0", "1"} <= {*"".join(words)}
        self._has_capital_words = any(
            len(w) > 1 and w.isupper() and all(s.kind == "capital" for s in cut)
            for w, cut in self._cuts.items()
        )
        strong = [w for w in words if self._evidence(w) is _Evidence.STRONG]
        self.joined = bool(strong)
        self._alphabet |= {
            letter[0]
            for word in strong
            for kind, text in self._cuts[word]
            if kind == "run" and not self._is_word(text)
            for letter in letters_of(text)
        }

    def read(self, stretch: str) -> list[Reading]:
        """Each word and each group of signs, or the whole stretch if it is one symbol."""
        if stretch in self._rules or stretch in self._fixed:
            return [Reading((stretch,))]
        parts = _WORD.split(stretch)
        words = [self._word(word) for word in parts[1::2]]
        if parts[::2] == ["", ""]:
            return words
        is_formula = self.joined or self._is_formula(parts, words)
        readings = []
        for index, part in enumerate(parts):
            if index % 2:
                readings.append(words[index // 2])
            elif part:
                signs = (
                    _OPERATOR.findall(part) if self.joined or self._terse else [part]
                )
                readings.append(Reading(tuple(signs)))
        if is_formula:
            return readings
        apart = tuple(s for each in readings for s in each.other or each.symbols)
        short = all(len(symbol) <= 2 and symbol not in QUOTES for symbol in apart)
        doubted = self._terse and len(apart) > 1 and short
        return [Reading((stretch,), apart if doubted else ())]

    def _is_formula(self, parts: list[str], words: list[Reading]) -> bool:
        """Whether the signs stand between symbols, unlike those of `#if` or `set!`."""
        if any(len(w.symbols) > 1 or w.symbols[0] in self._rules for w in words):
            return True
        texts = parts[1::2]
        if any(text in EMPTY for text in texts):
            return True
        if len(texts) > 1 and "." not in parts:
            return all(len(text) == 1 or self._is_operand(text) for text in texts)
        signs = set(parts[::2]) - {""}
        is_arithmetic = signs <= self._alone or signs <= set("+-*/=")
        return len(texts) == 1 and self._is_operand(texts[0]) and is_arithmetic

    def _is_operand(self, word: str) -> bool:
        return word.lower() in OPERANDS or word in self._fixed

    def _is_word(self, text: str) -> bool:
        return text in self._fixed or is_known_word(text)

    def _word(self, word: str) -> Reading:
        whole = (word,)
        if word in self._rules or word in self._fixed or len(word) > _LONGEST_WORD:
            return Reading(whole)
        if "-" in word:
            return self._hyphenated(word)
        cut = self._cuts.get(word) or self._capitalised.segments(word)
        if cut[0] == ("run", word):
            return self._lower_case_names(word) or self._run(word)
        evidence = self._evidence(word)
        runs = [
            self._run(t, inner=True) if k == "run" else Reading((t,)) for k, t in cut
        ]
        apart = tuple(symbol for run in runs for symbol in run.symbols)
        if evidence is _Evidence.NONE:
            return Reading(whole)
        if evidence is _Evidence.FAINT:
            return Reading(whole, apart if self.joined or self._terse else ())
        names = [text for kind, text in cut if kind == "name"]
        only_names = len(names) == len(cut) and not any(map(is_letter_name, names))
        if not (self.joined or (only_names and not self._spaced)):
            return Reading(whole, apart)
        if word in self._apart and self._spaced:
            return Reading(apart, whole)
        if evidence is _Evidence.WEAK and not only_names and self._could_be_name(word):
            return Reading(apart, whole)
        other = tuple(symbol for run in runs for symbol in run.other or run.symbols)
        return Reading(apart, other if other != apart else ())

    def _could_be_name(self, word: str) -> bool:
        known = {*self._alphabet, *self._rules}
        unexplained = can_be_spoken(word) and not known.issuperset(word)
        numbered = word[1:].isdigit() and not known.issuperset(word[1:])
        return self._spaced or self._is_word(word) or unexplained or numbered

    def _hyphenated(self, word: str) -> Reading:
        """`E-T` is a difference, and `else-if` and `T-shirt` are words."""
        pieces = word.split("-")
        readings = list(map(self._word, pieces))
        apart = tuple(s for each in readings for s in (*each.symbols, "-"))[:-1]
        if not all(
            len(each.symbols) > 1
            or len(piece) == 1
            or piece in self._rules
            or self._is_operand(piece)
            for piece, each in zip(pieces, readings, strict=True)
        ):
            return Reading((word,), apart if self.joined else ())
        names = [symbol for symbol in apart if symbol in self._rules]
        is_difference = len(set(pieces)) == 1 and self._is_operand(pieces[0])
        if self.joined or is_difference or any(map(is_letter_name, names)):
            return Reading(apart)
        if len(names) == len(pieces):
            return Reading((word,), apart) if self._spaced else Reading(apart)
        return Reading((word,))

    def _lower_case_names(self, word: str) -> Reading | None:
        """`termtail` may be two rules, but only where nothing is spaced."""
        if self._spaced or self._is_word(word):
            return None
        cut = self._all_rules.segments(word)
        if not any(kind == "name" for kind, _ in cut):
            return None
        apart = tuple(split_letters(word, self._all_rules))
        if all(kind == "name" for kind, _ in cut):
            return Reading(apart)
        is_short = all(kind == "name" or len(text) == 1 for kind, text in cut)
        return Reading((word,), apart) if is_short else None

    def _run(self, run: str, *, inner: bool = False) -> Reading:
        """Letters or digits with no capital among them. `inner` ones touch a capital."""
        whole, apart = (run,), tuple(letters_of(run))
        plain = "".join(letter[0] for letter in apart)
        if len(apart) == 1 or not plain.isalnum() or run in self._fixed:
            return Reading(whole)
        small = len(self._alphabet) <= _SMALL_ALPHABET
        explained = self._alphabet.issuperset(plain)
        if self._is_word(run):
            rare = len(run) == 2 and run not in SHORT_WORDS and bool(self._alphabet)
            doubted = (explained and small and self._lettered) or (rare and self.joined)
            return Reading(whole, apart if doubted else ())
        close = are_neighbours(plain, self._alphabet if small else frozenset())
        if not (self.joined or inner):
            return Reading(whole, apart if self._may_be_string(plain, close) else ())
        if explained and (small or not can_be_spoken(plain)):
            return Reading(apart)
        if close or (len(plain) == 2 and plain.isalpha() and (inner or self._alphabet)):
            certain = inner or (self._terse and not can_be_spoken(plain))
            return Reading(apart) if certain else Reading(whole, apart)
        is_word = can_be_spoken(plain) and (len(plain) > 4 or not self._alphabet)
        return Reading(whole, () if is_word and not inner else apart)

    def _may_be_string(self, plain: str, close: bool) -> bool:
        """In a grammar that runs nothing else together."""
        if self._terse and len(self._alphabet) <= _SMALL_ALPHABET:
            mixed = not (plain.isalpha() or plain.isdigit())
            is_word = mixed or (can_be_spoken(plain) and len(plain) > 3 and not close)
            return self._alphabet.issuperset(plain) or not is_word
        if plain.isdigit():
            binary = {"0", "1"}
            return binary >= {*plain, *filter(str.isdigit, self._alphabet)}
        if len(self._alphabet) > _SMALL_ALPHABET:
            return False
        if self._alphabet.issuperset(plain):
            return self._lettered or close
        return self._lettered and close and not (self._spaced and can_be_spoken(plain))

    def _evidence(self, word: str) -> _Evidence:
        cut = self._cuts.get(word) or self._capitalised.segments(word)
        names = [text for kind, text in cut if kind == "name"]
        runs = [text for kind, text in cut if kind == "run"]
        if len(cut) == 1 or word in self._fixed:
            return _Evidence.NONE
        if word in self._apart:
            return _Evidence.STRONG
        if "-" in word or any(
            "_" in letter[0] for r in runs for letter in letters_of(r)
        ):
            return _Evidence.NONE
        if re.fullmatch(r"[^\W_]_\w{2,}", word) and not names:
            return _Evidence.NONE
        if self._is_word(word):
            explained = {*self._alphabet, *self._rules}.issuperset(word)
            is_rival = explained and len(names) > 0 and not self._spaced
            return _Evidence.WEAK if is_rival else _Evidence.NONE
        if not all(map(is_letter_name, names)):
            return self._long_names(cut)
        primed = any(text[-1] in "'″" for kind, text in cut if kind != "run")
        if primed and (names or self._terse) and self._are_plain(runs):
            return _Evidence.STRONG
        if not runs:
            return self._capitals(word, len(names), len(cut))
        if len(cut) == 2 and cut[1].kind == "run":
            return self._capital_first(word, bool(names), runs[0])
        return self._mixed(cut, bool(names), runs)

    def _long_names(self, cut: list[Segment]) -> _Evidence:
        """`TermTail`, `ifCondthenBlock`: all that is no name must be a terminal."""
        explained = all(
            kind == "name"
            or text in self._alone
            or (kind == "run" and self._is_word(text))
            or (kind == "run" and len(text) == 1 and cut[0].kind == "run")
            for kind, text in cut
        )
        return _Evidence.WEAK if explained else _Evidence.NONE

    def _capitals(self, word: str, defined: int, count: int) -> _Evidence:
        """`AB` and `SS`, unlike `LPAREN`."""
        if defined == count:
            is_token = self._spaced and (self._has_capital_words or can_be_spoken(word))
            return _Evidence.WEAK if is_token else _Evidence.STRONG
        if 2 * defined > count or (self._terse and are_neighbours(word)):
            return _Evidence.WEAK
        return _Evidence.FAINT if count <= 2 + bool(defined) else _Evidence.NONE

    def _capital_first(self, word: str, defined: bool, run: str) -> _Evidence:
        """`Sa` and `Abc`, unlike `Exp` and `Print`, or the `E1` of an attribute grammar."""
        explained = self._alphabet.issuperset(run) and len(run) < _SMALL_ALPHABET
        if can_be_spoken(word) and len(self._alphabet) > _SMALL_ALPHABET:
            return _Evidence.NONE
        early = set(run) <= set("abcdef")
        short = len(run) == 1 and (run.isalpha() or (run in "01" and self._is_binary))
        if defined and (explained or (early and short)):
            return _Evidence.STRONG
        if defined and (early or short) and not self._spaced:
            return _Evidence.STRONG
        if defined and len(run) <= 3:
            return _Evidence.WEAK if self._are_plain([run]) else _Evidence.FAINT
        if self._lettered and (early or explained or (defined and are_neighbours(run))):
            return _Evidence.WEAK
        return _Evidence.FAINT if len(run) == 1 else _Evidence.NONE

    def _mixed(self, cut: list[Segment], defined: bool, runs: list[str]) -> _Evidence:
        """`aSb` and `ifEthenS`, unlike `toString`."""
        humps = (a.text + b.text for a, b in zip(cut, cut[1:], strict=False))
        if any(len(h) > 2 and h.istitle() and is_known_word(h) for h in humps):
            return _Evidence.FAINT if defined else _Evidence.NONE
        if not self._are_plain(runs):
            if defined and all(len(run) <= 3 or self._is_word(run) for run in runs):
                return _Evidence.WEAK
            return _Evidence.FAINT if defined else _Evidence.NONE
        if all(kind != "capital" for kind, _ in cut):
            return _Evidence.STRONG
        if not self._lettered:
            return _Evidence.WEAK if defined else _Evidence.NONE
        unlike_a_body = len(cut) == 2 or any(map(self._is_word, runs))
        is_name = self._spaced or (unlike_a_body and not defined)
        return _Evidence.WEAK if is_name else _Evidence.STRONG

    def _are_plain(self, runs: Iterable[str]) -> bool:
        """Whether each is one letter, a known word, or letters from one alphabet."""
        return all(
            len(letters_of(run)) == 1
            or self._is_word(run)
            or are_neighbours(run, self._alphabet)
            for run in runs
        )

"""Takes `aSb` and `+TE'` apart as a teacher would, and leaves `id` and `PRINT` whole.

In a grammar that surely runs some symbols together, the less certain words follow their
lead. Where they cannot, the word is in doubt, and its reading names the other one.
"""

import re
from collections.abc import Mapping, Set
from typing import NamedTuple

from llgen.notations.bnf.empty_strings import EMPTY, LIKE_EMPTY
from llgen.notations.bnf.heads import QUOTES
from llgen.notations.bnf.joined.evidence import (
    LONGEST_WORD,
    SMALL_ALPHABET,
    WORD,
    Evidence,
    Vocabulary,
)
from llgen.notations.bnf.joined.segments import Names, is_letter_name, letters_of
from llgen.notations.bnf.joined.words import (
    OPERANDS,
    SHORT_WORDS,
    are_neighbours,
    can_be_spoken,
    is_known_word,
)

OPERATOR = re.compile(
    r"\.\.\.?|::?=|::|[-=]>|<[-=>]|[>=!+*/-]=|\+\+|--|\*\*|&&|<<|>>|//|\$\$|."
)
_HIDDEN_WORD = re.compile("id|if|num|int|then|else|while|begin|end")


class Reading(NamedTuple):
    """The symbols that a word is read as and, if that is in doubt, the `other` reading."""

    symbols: tuple[str, ...]
    other: tuple[str, ...] = ()


Readings = Mapping[str, list[Reading]]  # by stretch


def split_letters(text: str, names: Names) -> list[str]:
    """For `%letters`: every character is a symbol, but for those in the names."""
    segments = names.segments(text)
    return [s for k, t in segments for s in (letters_of(t) if k == "run" else [t])]


class Splitter:
    """Reads the stretches of a grammar."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._words = vocabulary
        self._rules = vocabulary.rules
        self._fixed = vocabulary.fixed
        self._alphabet = vocabulary.alphabet
        self._layout = layout = vocabulary.layout
        self._all_rules = Names(self._rules)
        self.joined = vocabulary.joined
        self.needs_no_spaces = (
            layout.lettered
            and not layout.quotes
            and (self.joined or not layout.spaces_symbols)
        )

    def readings(self) -> Readings:
        """In a grammar that `needs_no_spaces`, nothing tells where a symbol ends.

        So there anything longer than a letter is in doubt, unless it is one of the few
        `_certain_symbols`, and so is a row of letters that spells a keyword.
        """
        found = {stretch: self._read(stretch) for stretch in self._words.stretches}
        if not self.needs_no_spaces:
            return found
        names = {*self._rules, *self._fixed}
        certain, known = names | _certain_symbols(found, names), Names(names)
        return {
            stretch: [_doubted(each, certain, known) for each in row]
            for stretch, row in found.items()
        }

    def _read(self, stretch: str) -> list[Reading]:
        """Each word and each group of signs, or the whole stretch if it is one symbol."""
        if stretch in self._fixed:
            return [Reading((stretch,))]
        parts = WORD.split(stretch)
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
                    OPERATOR.findall(part)
                    if self.joined or self._layout.is_terse
                    else [part]
                )
                readings.append(Reading(tuple(signs)))
        if is_formula:
            return readings
        apart = tuple(s for each in readings for s in each.other or each.symbols)
        short = all(len(symbol) <= 2 and symbol not in QUOTES for symbol in apart)
        doubted = self._layout.is_terse and len(apart) > 1 and short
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
        is_arithmetic = signs <= self._words.stretches or signs <= set("+-*/=")
        return len(texts) == 1 and self._is_operand(texts[0]) and is_arithmetic

    def _is_operand(self, word: str) -> bool:
        return word.lower() in OPERANDS or word in self._fixed

    def _word(self, word: str) -> Reading:
        whole = (word,)
        if word in self._rules or word in self._fixed or len(word) > LONGEST_WORD:
            return Reading(whole)
        if "-" in word:
            return self._hyphenated(word)
        cut = self._words.segments(word)
        if cut[0] == ("run", word):
            return self._lower_case_names(word) or self._run(word)
        evidence = self._words.evidence(word)
        runs = [
            self._run(t, inner=True) if k == "run" else Reading((t,)) for k, t in cut
        ]
        apart = tuple(symbol for run in runs for symbol in run.symbols)
        if evidence is Evidence.NONE:
            return Reading(whole)
        if evidence is Evidence.FAINT:
            return Reading(whole, apart if self.joined or self._layout.is_terse else ())
        names = [text for kind, text in cut if kind == "name"]
        only_names = len(names) == len(cut) and not any(map(is_letter_name, names))
        if not (self.joined or (only_names and not self._layout.spaces_words)):
            return Reading(whole, apart)
        if word in self._words.apart and self._layout.spaces_words:
            return Reading(apart, whole)
        if evidence is Evidence.WEAK and not only_names and self._could_be_name(word):
            return Reading(apart, whole)
        other = tuple(symbol for run in runs for symbol in run.other or run.symbols)
        return Reading(apart, other if other != apart else ())

    def _could_be_name(self, word: str) -> bool:
        known = {*self._alphabet, *self._rules}
        unexplained = can_be_spoken(word) and not known.issuperset(word)
        numbered = word[1:].isdigit() and not known.issuperset(word[1:])
        return (
            self._layout.spaces_words
            or self._words.is_word(word)
            or unexplained
            or numbered
        )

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
            return (
                Reading((word,), apart) if self._layout.spaces_words else Reading(apart)
            )
        return Reading((word,))

    def _lower_case_names(self, word: str) -> Reading | None:
        """`termtail` may be two rules, but only where nothing is spaced."""
        if self._layout.spaces_words or self._words.is_word(word):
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
        small = len(self._alphabet) <= SMALL_ALPHABET
        explained = self._alphabet.issuperset(plain)
        if self._words.is_word(run):
            rare = len(run) == 2 and run not in SHORT_WORDS and bool(self._alphabet)
            doubted = (explained and small and self._layout.lettered) or (
                rare and self.joined
            )
            return Reading(whole, apart if doubted else ())
        close = are_neighbours(plain, self._alphabet if small else frozenset())
        if not (self.joined or inner):
            return Reading(whole, apart if self._may_be_string(plain, close) else ())
        if explained and (small or not can_be_spoken(plain)):
            return Reading(apart)
        if close or (len(plain) == 2 and plain.isalpha() and (inner or self._alphabet)):
            certain = inner or (self._layout.is_terse and not can_be_spoken(plain))
            return Reading(apart) if certain else Reading(whole, apart)
        is_word = can_be_spoken(plain) and (len(plain) > 4 or not self._alphabet)
        return Reading(whole, () if is_word and not inner else apart)

    def _may_be_string(self, plain: str, close: bool) -> bool:
        """In a grammar that runs nothing else together."""
        if self._layout.is_terse and len(self._alphabet) <= SMALL_ALPHABET:
            mixed = not (plain.isalpha() or plain.isdigit())
            is_word = mixed or (can_be_spoken(plain) and len(plain) > 3 and not close)
            return self._alphabet.issuperset(plain) or not is_word
        if plain.isdigit():
            binary = {"0", "1"}
            return binary >= {*plain, *filter(str.isdigit, self._alphabet)}
        if len(self._alphabet) > SMALL_ALPHABET:
            return False
        if self._alphabet.issuperset(plain):
            return self._layout.lettered or close
        return (
            self._layout.lettered
            and close
            and not (self._layout.spaces_words and can_be_spoken(plain))
        )


def _certain_symbols(readings: Readings, names: Set[str]) -> set[str]:
    """The terminals of several characters that lectures use as one, as `num` and `:=`."""
    rows = [[s for each in row for s in each.symbols] for row in readings.values()]
    symbols = {symbol for row in rows for symbol in row}
    whole = symbols - {symbol for row in rows if len(row) > 1 for symbol in row}
    signs = {each for each in symbols if not WORD.search(each)}
    words = {each for each in symbols if is_known_word(each) and names.isdisjoint(each)}
    certain = {word for word in words if len(word) > 3 or word == "num"}
    # A few letters spell a word by chance. But a keyword comes with a longer one, and
    # an operand with operators, or as one of a list of operands.
    has_keyword = any(len(word) > 3 for word in certain)
    is_list = len(words & whole) > 1
    certain |= {
        word
        for word in words
        if symbols.isdisjoint(word)
        and (has_keyword or (word in OPERANDS and (signs or is_list)))
    }
    if ":" not in symbols:
        certain.add(":=")
    if "$" not in symbols:
        certain.add("$$")
    # Where these do not stand for a range or for nothing, they get a warning of their own.
    return certain | {each for each in whole if each.lower() in ("...", *LIKE_EMPTY)}


def _doubted(reading: Reading, certain: Set[str], names: Names) -> Reading:
    symbols = reading.symbols
    if reading.other:
        return reading
    if not all(each in certain or len(letters_of(each)) == 1 for each in symbols):
        return Reading(symbols, tuple(split_letters("".join(symbols), names)))
    letters = "".join(each if len(each) == 1 else " " for each in symbols)
    if word := _HIDDEN_WORD.search(letters):
        start, end = word.span()
        return Reading(symbols, (*symbols[:start], word[0], *symbols[end:]))
    return reading

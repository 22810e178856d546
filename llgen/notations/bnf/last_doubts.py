"""The last guard on symbols that are run together, whatever `Splitter` made of them.

In a grammar such as `S → aSb | thenb`, no space tells where a symbol ends. So anything
longer than a letter is in doubt, unless it is a word that lectures use as one terminal.
"""

import re
from collections.abc import Mapping, Set

from llgen.notations.bnf.empty_strings import LIKE_EMPTY
from llgen.notations.bnf.joined_symbols import Reading, split_letters
from llgen.notations.bnf.segments import Names, letters_of
from llgen.notations.bnf.words import OPERANDS, is_known_word

_HIDDEN_WORD = re.compile("id|if|num|int|then|else|while|begin|end")
_OPERATORS = {"<=", ">=", "<>", "==", "!=", "->", "=>", "..."}

Readings = Mapping[str, list[Reading]]  # by each stretch of text without a space


def with_last_doubts(readings: Readings, names: Set[str]) -> Readings:
    """Gives each such reading its `other` one. `names` are known to be one symbol."""
    known = Names(names)
    symbols = {s for row in readings.values() for each in row for s in each.symbols}
    alphabet = {symbol for symbol in symbols if len(symbol) == 1}
    has_keyword = any(len(each) > 3 and is_known_word(each) for each in symbols)

    def is_certain(symbol: str) -> bool:
        if symbol in names or len(letters_of(symbol)) == 1:
            return True
        if symbol in (":=", "$$") or symbol.lower() in LIKE_EMPTY:
            return True
        if symbol in _OPERATORS:  # several that are whole alternatives make a list
            is_listed = symbol in readings and len(readings.keys() & _OPERATORS) > 1
            is_ellipsis = symbol == "..." and symbol in readings
            return is_listed or is_ellipsis or alphabet.isdisjoint(symbol)
        if not is_known_word(symbol) or not names.isdisjoint(symbol):
            return False
        if len(symbol) > 3 or symbol == "num":
            return True
        # A few letters spell a word by chance, but a keyword comes with a longer one.
        return alphabet.isdisjoint(symbol) and (symbol in OPERANDS or has_keyword)

    def doubted(reading: Reading) -> Reading:
        text = "".join(reading.symbols)
        if reading.other:
            return reading
        if not all(map(is_certain, reading.symbols)):
            return Reading(reading.symbols, tuple(split_letters(text, known)))
        letters = "".join(s if len(s) == 1 else " " for s in reading.symbols)
        if word := _HIDDEN_WORD.search(letters):
            start, end = word.span()
            joined = (*reading.symbols[:start], word[0], *reading.symbols[end:])
            return Reading(reading.symbols, joined)
        return reading

    return {text: list(map(doubted, row)) for text, row in readings.items()}

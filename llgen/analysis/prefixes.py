"""What fits one window of lookahead, without the whole FIRST_k sets.

Whole sets grow as tokens^k, but a question about one word is small. The places in a
word that a string of symbols can reach are a bit mask. The place after the last token
absorbs: it means that the symbols derive something that begins with the word.
The grammar must have no left recursion.
"""

from collections import defaultdict
from collections.abc import Iterable

from llgen.analysis.parse_table import ParseTable, Word
from llgen.grammar.budget import Budget
from llgen.grammar.graphs import bits, components
from llgen.grammar.model import END

Places = int
START: Places = 1


class Prefixes:
    """Answers for one grammar, remembered by word."""

    def __init__(self, table: ParseTable, budget: Budget) -> None:
        bnf = table.bnf
        self._budget = budget
        self._bnf = bnf
        self._masks = table.sets.masks
        self._read: dict[Word, dict[str, Places]] = {}
        self._beginning: dict[int, list[str]] = defaultdict(list)  # corners first
        for (name,) in components(bnf.live, bnf.left_corners.__getitem__):
            if rule := bnf.model.rule.get(name):
                for kind in bits(table.sets.first[rule]):
                    self._beginning[kind].append(name)

    def begins(self, symbols: Iterable[str], word: Word) -> bool:
        """Whether the symbols derive something that begins with the word."""
        return self.advance(START, symbols, word) == 1 << len(word)

    def advance(self, places: Places, symbols: Iterable[str], word: Word) -> Places:
        """Where in the word the symbols can end, if they begin at one of `places`."""
        whole = 1 << len(word)
        for symbol in symbols:
            if not 0 < places < whole:
                break
            self._budget.spend(1)
            reached = 0
            for place in bits(places):
                if symbol in self._bnf.rules:
                    empty = 0 if self._bnf.length[symbol] else START
                    reached |= self._ends(word[place:]).get(symbol, empty) << place
                elif self._masks[symbol] >> word[place] & 1:
                    reached |= 2 << place
            places = reached
        return min(places, whole)

    def completes(self, rule: str, sides: tuple[Places, ...], word: Word) -> bool:
        """Whether, after some one call of the rule, each side can finish the word.

        A search up through the callers, linear in the grammar for a short word.
        """
        whole = 1 << len(word)
        queue = [(rule, sides)]
        seen = set(queue)
        for name, places in queue:
            if min(places) == whole:
                return True
            if name in self._bnf.written.starts and all(
                self.advance(side, [END], word) == whole for side in places
            ):
                return True
            for use in self._bnf.uses[name]:
                self._budget.spend()
                after = tuple(self.advance(side, use.after, word) for side in places)
                call = (use.production.head, after)
                if all(after) and call not in seen and call[0] in self._bnf.live:
                    seen.add(call)
                    queue.append(call)
        return False

    def _ends(self, word: Word) -> dict[str, Places]:
        """Where each rule that can take the word's first token can end."""
        if word not in self._read:
            ends = self._read[word] = {}
            for name in self._beginning[word[0]]:
                places = 0
                for body in self._bnf.bodies[name]:
                    places |= self.advance(START, body, word)
                ends[name] = places
        return self._read[word]

"""`A - B`, where both sides are sets of characters or tokens."""

from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.graphs import components
from llgen.grammar.intervals import Ranges, difference, union
from llgen.grammar.limits import MAX_SYMBOLS
from llgen.grammar.patterns import Characters, Either, Pattern, Regex, Text
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.lexical.exceptions import as_items
from llgen.notations.assembly.regexes import single_characters
from llgen.notations.assembly.token_patterns import TokenPatterns
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import (
    Difference,
    Group,
    Inline,
    Item,
    Name,
    Symbol,
    choice,
    names,
)

# The terminals of which an item is one; None if it is anything more than a set.
_Members = list[Symbol] | None


class Differences:
    """Replaces a difference with the choice of the terminals that remain."""

    def __init__(
        self,
        definitions: Definitions,
        faults: Faults,
        patterns: TokenPatterns,
        skips: bool,
    ) -> None:
        self._skips = skips
        self._definitions = definitions
        self._patterns = patterns
        self._faults = faults
        self.rules: dict[str, _Members] = {}  # those that stand in a difference
        self._characters: dict[Pattern, Ranges | None] = {}
        self._work = 0

    def resolve(self, difference: Difference) -> Item:
        self._learn_rules(names(difference))
        span, members = difference.span, self._members(difference)
        if members is None:
            rest = as_items(difference, self._definitions, self._skips, self._faults)
            return rest or difference.item
        if not members:
            message = "this exception leaves nothing to match"
            self._faults.error(Code.UNPRODUCTIVE, message, span)
            return difference.item
        return choice((replace(member, span=span) for member in members), span)

    def _learn_rules(self, wanted: list[str]) -> None:
        """Works out rules after those they use, so that a long chain needs no stack."""

        def unknown_rules(used: list[str]) -> list[str]:
            known = (self._definitions.get(n) for n in used if n not in self.rules)
            return [rule.name.text for rule in known if rule and not rule.is_token]

        def uses(name: str) -> list[str]:
            return unknown_rules(names(self._definitions[name].body))

        for component in components(unknown_rules(wanted), uses):
            self.rules.update(dict.fromkeys(component))
            body = self._definitions[component[0]].body
            if len(component) == 1 and body:
                self.rules[component[0]] = self._members(body)

    def _members(self, item: Item) -> _Members:
        match item:
            case Name(text) if text in self.rules:
                return self.rules[text]
            case Name() | Inline():
                return [item]
            case Group(options) if all(len(option.items) == 1 for option in options):
                found: dict[str, Symbol] = {}
                for option in options:
                    if (members := self._members(option.items[0])) is None:
                        return None
                    self._spend(len(members), item)
                    found.update((member.text, member) for member in members)
                return list(found.values())
            case Difference():
                left, right = self._members(item.item), self._members(item.excepted)
                if left is None or right is None:
                    return None
                self._spend(len(left) + len(right), item)
                return self._subtract(left, right, item)
        return None

    def _subtract(
        self, left: list[Symbol], right: list[Symbol], whole: Difference
    ) -> _Members:
        if undefined := [s for s in (*left, *right) if self._is_undefined(s)]:
            # The name gets its own diagnostic, and the set is unknown until it is fixed.
            return list(
                {symbol.text: symbol for symbol in (*left, *undefined)}.values()
            )
        same = {self._pattern(symbol) or symbol.text for symbol in right}
        kept = [s for s in left if (self._pattern(s) or s.text) not in same]
        present = {self._pattern(symbol) or symbol.text for symbol in left}
        extra = [s for s in right if (self._pattern(s) or s.text) not in present]
        if kept and extra and any(map(self._is_open, (*kept, *extra))):
            return None
        removed = union(pair for s in right for pair in self._ranges(s) or ())
        found: list[Symbol] = []
        cut: list[tuple[int, int]] = []
        for symbol in kept:
            ranges = self._ranges(symbol)
            self._spend(len(removed) // 8, whole)
            if ranges is None or difference(ranges, removed) == ranges:
                found.append(symbol)
            else:
                cut += difference(ranges, removed)
        if cut:
            spelling = " ".join(whole.span.text.split())
            found.append(Inline(spelling, Characters(union(cut)), whole.span))
        return found

    def _pattern(self, symbol: Symbol) -> Pattern | None:
        if symbol.text in self._definitions:
            return self._patterns.named(symbol.text)
        return symbol.pattern if isinstance(symbol, Inline) else None

    def _is_undefined(self, symbol: Symbol) -> bool:
        return isinstance(symbol, Name) and symbol.text not in self._definitions

    def _is_open(self, symbol: Symbol) -> bool:
        """Whether the token matches many texts that are not just single characters."""
        match self._pattern(symbol):
            case None | Text(ignore_case=False):
                return False
        return self._ranges(symbol) is None

    def _ranges(self, symbol: Symbol) -> Ranges | None:
        return self._characters_of(self._pattern(symbol), symbol)

    def _characters_of(self, pattern: Pattern | None, symbol: Symbol) -> Ranges | None:
        match pattern:
            case Characters(ranges):
                return ranges
            case Text(text, False) if len(text) == 1:
                return ((ord(text), ord(text)),)
            case Either(options):
                each = list(map(self._characters_of, options, [symbol] * len(options)))
                sets = [chars for chars in each if chars is not None]
                return union(sum(sets, ())) if len(sets) == len(each) else None
            case Regex():
                if pattern not in self._characters:
                    self._spend(MAX_SYMBOLS // 100, symbol)
                    self._characters[pattern] = single_characters(pattern)
                return self._characters[pattern]
        return None

    def _spend(self, work: int, item: Item) -> None:
        self._work += work
        if self._work > MAX_SYMBOLS:
            message = "the sets in the grammar's exceptions are too large"
            self._faults.stop(Code.LIMIT, message, item.span)

"""What a grammar's tokens make of a carriage return, which decides how files are read.

A grammar mostly mentions one to allow for CR LF, and not because a lone CR means
anything to it. A file whose lines end in lone CRs is then one long line to its comments,
so those CRs are turned into LFs.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from llgen.grammar import intervals, model, patterns
from llgen.grammar.intervals import Ranges
from llgen.lexing.kinds import Kinds
from llgen.regex.alphabet import readable
from llgen.regex.nfa import ACCEPT, Nfa, Op, Policy
from llgen.regex.parsing import longest_first
from llgen.regex.regexes import loosened
from llgen.regex.subsets import accepts

_LONGEST_EXAMPLE = 200
_RETURN = re.compile(r"\r|\\(r|[xuU]0*[dD]|015)")


class LineEnds(NamedTuple):
    """Whether a file is parsed as it is if its lines end in CR LF, and if in a lone CR."""

    keeps_pairs: bool
    keeps_lone_returns: bool


class _Place(NamedTuple):
    """A shortest match with a CR: the text around it, and what else could be there."""

    before: str
    chars: Ranges
    after: str

    @property
    def is_lone(self) -> bool:
        return "\n" not in self.before + self.after

    @property
    def runs_to_line_end(self) -> bool:
        """Whether the CR passes for any text of a line, as in `#[^\\n]*`."""
        is_text = self._allows("a") and not self._allows("\n")
        return is_text and not self.after.strip("\r\n")

    @property
    def is_asked_for(self) -> bool:
        """Whether it must be a lone CR, and not just any text, blank or line end."""
        return self.is_lone and not any(map(self._allows, "a \n"))

    def _allows(self, char: str) -> bool:
        return intervals.contains(self.chars, char)


def find_line_ends(grammar: model.Grammar, kinds: Kinds) -> LineEnds:
    """CR LF is the grammar's own affair if a pattern spells out a CR; to ANTLR, always."""
    # A pattern that was refused may be too large to walk.
    read = (t.pattern for t in grammar.tokens if t.pattern and kinds.by_token[t.name])
    parts = (part for pattern in read for part in patterns.walk(pattern))
    if grammar.raw_line_ends or not any(map(_spells_return, parts)):
        return LineEnds(grammar.raw_line_ends, grammar.raw_line_ends)
    return LineEnds(True, _keeps_lone_returns(grammar, kinds))


def _spells_return(pattern: patterns.Pattern) -> bool:
    match pattern:
        case patterns.Text(text):
            return "\r" in text
        case patterns.Regex(source):
            escapes = re.findall(r"\\(?:x..|u.{4}|U.{8}|0\d\d|.)|\r", source, re.S)
            return any(map(_RETURN.fullmatch, escapes))
        case patterns.Characters(ranges):
            return any(low in (13, 14) or high in (12, 13) for low, high in ranges)
    return False


def _keeps_lone_returns(grammar: model.Grammar, kinds: Kinds) -> bool:
    """Yes, unless such a file is sure to fail or to run its lines together.

    Even then yes, if the grammar has a use for a lone CR that an LF could not serve.
    """
    nfas = {
        name: Nfa(loosened(longest_first([p.node for p in own])), Policy.LONGEST)
        for name, own in kinds.by_token.items()
        if any(p.can_hold("\r") or p.can_hold("\n") for p in own)
    }
    places = {name: list(_places(nfa)) for name, nfa in nfas.items()}
    everywhere = [place for found in places.values() for place in found]
    if not any(place.is_lone for place in everywhere):
        return False
    has_feed = any(p.can_hold("\n") for p in kinds.patterns) or grammar.indent
    if not (has_feed and any(place.runs_to_line_end for place in everywhere)):
        return True
    returns = {
        name
        for name, nfa in nfas.items()
        for place in places[name]
        if place.is_asked_for and not grammar.token[name].ignored
        if not accepts(nfa, f"{place.before}\r{place.after}".replace("\r", "\n"))
    }
    feeds = {name for name, nfa in nfas.items() if accepts(nfa, "\n")}
    return any(
        _uses_alone([each.body for each in rule.alternatives], returns, feeds)
        for rule in grammar.rules
    )


def _uses_alone(
    options: list[model.Expression], returns: set[str], feeds: set[str]
) -> bool:
    """Whether a CR token is used, other than just before an LF token or in its place."""

    def is_one_of(item: model.Expression, names: set[str]) -> bool:
        while len(inside := model.parts(item)) == 1:
            item = inside[0]
        return isinstance(item, model.Terminal) and item.name in names

    waiting = [options]
    while waiting:
        options = waiting.pop()
        has_feed = any(is_one_of(option, feeds) for option in options)
        for option in options:
            if has_feed and is_one_of(option, returns):
                continue
            inside = model.parts(option)
            if isinstance(option, model.Terminal) and option.name in returns:
                return True
            if isinstance(option, model.Choice):
                waiting.append(list(inside))
                continue
            for item, after in zip(inside, (*inside[1:], None), strict=False):
                if not (after and is_one_of(item, returns) and is_one_of(after, feeds)):
                    waiting.append([item])
    return False


def _places(nfa: Nfa) -> Iterator[_Place]:
    """One for each state that can read a CR, in the automaton of a plain expression."""
    forward, backward = defaultdict(list), defaultdict(list)
    for number, state in enumerate(nfa.states):
        others = intervals.difference(state.chars[:2], intervals.of("\n"))
        text = readable(others[:1]) if others else "\n" * (state.op is Op.CHAR)
        for target in state.targets:
            forward[number].append((target, text))
            backward[target].append((number, text))
    before, after = _shortest(nfa.start, forward), _shortest(ACCEPT, backward)
    for number, state in enumerate(nfa.states):
        if intervals.contains(state.chars, "\r") and number in before:
            yield _Place(before[number], state.chars, after[state.targets[0]][::-1])


def _shortest(root: int, edges: dict[int, list[tuple[int, str]]]) -> dict[int, str]:
    """A shortest text on the way to each state, without an LF if possible (Dijkstra)."""
    found: dict[int, str] = {}
    queue = [(False, 0, "", root)]
    while queue:
        *_, text, state = heappop(queue)
        if state not in found:
            found[state] = text
            for target, char in edges[state]:
                longer = (text + char)[-_LONGEST_EXAMPLE:]
                heappush(queue, ("\n" in longer, len(longer), longer, target))
    return found

"""What a grammar's patterns make of a carriage return, which decides how files are read.

A grammar mostly mentions one to allow for CR LF, and not because a lone CR means
anything to it. A file whose lines end in lone CRs is then one long line to its comments.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from llgen.grammar import intervals, model, patterns
from llgen.grammar.intervals import Ranges
from llgen.regex import regexes
from llgen.regex.parsing import Reader
from llgen.regex.regexes import Alternation, Atom, Concat, Loop, Node

_LONGEST_EXAMPLE = 200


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


def mentions_return(grammar: model.Grammar) -> bool:
    """Whether CR is spelled out in some pattern, so that CR LF is the grammar's affair.

    To ANTLR it always is.
    """

    def mentions(pattern: patterns.Pattern) -> Iterator[bool]:
        match pattern:
            case patterns.Text(text):
                yield "\r" in text
            case patterns.Regex(source):
                escapes = re.findall(r"\\(?:x..|u.{4}|U.{8}|0\d\d|.)|\r", source, re.S)
                yield any(re.fullmatch(r"\r|\\(r|[xuU]0*[dD]|015)", e) for e in escapes)
            case patterns.Characters(ranges):
                yield any(13 in bounds for bounds in ranges) or any(
                    low == 14 or high == 12 for low, high in ranges
                )
            case _:
                for part in patterns.parts(pattern):
                    yield from mentions(part)

    written = (token.pattern for token in grammar.tokens if token.pattern)
    return grammar.raw_line_ends or any(any(mentions(pattern)) for pattern in written)


def keeps_lone_returns(grammar: model.Grammar) -> bool:
    """Whether a file with CRs and no LF is to be parsed as it is.

    It is, unless that is sure to fail or to run its lines together; and even then if
    the grammar has a use for a lone CR that an LF could not serve.
    """
    if grammar.raw_line_ends or not mentions_return(grammar):
        return grammar.raw_line_ends
    nodes = {
        token: regexes.loosened(Reader().read(pattern))
        for token in grammar.tokens
        if (pattern := (token.trial or token).pattern)
        if not (isinstance(pattern, patterns.Text) and pattern.text.isprintable())
    }
    places = {token: list(_places(node)) for token, node in nodes.items()}
    everywhere = [place for found in places.values() for place in found]
    if not any(place.is_lone for place in everywhere):
        return False
    if not any(place.runs_to_line_end for place in everywhere):
        return True
    if not grammar.indent and not any(
        intervals.contains(regexes.alphabet(node), "\n") for node in nodes.values()
    ):
        return True
    returns = {
        token.name
        for token, node in nodes.items()
        if not token.ignored and _needs_return(node, places[token])
    }
    feeds = {token.name for token, node in nodes.items() if _matches(node, "\n")}
    return any(
        _uses_alone([each.body for each in rule.alternatives], returns, feeds)
        for rule in grammar.rules
    )


def _needs_return(node: Node, places: list[_Place]) -> bool:
    return any(
        not _matches(node, f"{place.before}\r{place.after}".replace("\r", "\n"))
        for place in places
        if place.is_asked_for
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


def _matches(node: Node, text: str) -> bool:
    return re.fullmatch(regexes.show_bare(node), text) is not None


def _places(node: Node) -> Iterator[_Place]:
    """One for each atom of a plain expression that can be a CR."""
    match node:
        case Atom(chars) if intervals.contains(chars, "\r"):
            yield _Place("", chars, "")
        case Alternation(parts):
            for part in parts:
                yield from _places(part)
        case Concat(parts):
            texts = list(map(_example, parts))
            for index, part in enumerate(parts):
                for before, chars, after in _places(part):
                    before = "".join(texts[:index]) + before
                    yield _Place(before, chars, after + "".join(texts[index + 1 :]))
        case Loop(body, least, most) if most != 0:
            others = _example(Loop(body, max(least - 1, 0), most))
            for place in _places(body):
                yield place._replace(before=others + place.before)


def _example(node: Node) -> str:
    """A shortest match of a plain expression, without an LF if there is one such."""
    match node:
        case Atom(chars) if chars:
            others = intervals.difference(chars[:2], intervals.of("\n"))
            return chr(others[0][0]) if others else "\n"
        case Alternation(parts):
            return min(map(_example, parts), key=lambda text: ("\n" in text, len(text)))
        case Concat(parts):
            return "".join(map(_example, parts))
        case Loop(body, least):
            return (_example(body) * min(least, _LONGEST_EXAMPLE))[:_LONGEST_EXAMPLE]
        case _:
            return ""

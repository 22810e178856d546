"""Whether bare brackets look like terminals, as in `{ <statements> }`, or like EBNF's."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass

from llgen.notations.bnf.rows import (
    POSTFIXES,
    Row,
    begins_alternative,
    ends_alternative,
    has_letter_name,
    is_alternative,
    is_class,
    touch,
)
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.metaparser import CLOSERS

_INDEX = re.compile(r"(?i)ind[ei][xc]|subscr|dim|size|exp|num|int|const|range|^[A-Z]$")
_LIST = re.compile(r"(?i)list|seq|body|block|opt|s[>⟩]?$")
_MOST_LOOKED_AT = 200  # symbols inside one pair


@dataclass(frozen=True, eq=False)
class Pair:
    """Two matching brackets in a row, which is a rule's head, arrow and body."""

    row: Row
    start: int
    end: int

    @property
    def first(self) -> Lexeme:
        return self.row[self.start]

    @property
    def opener(self) -> str:
        return self.first.span.text

    @property
    def inner(self) -> list[Lexeme]:
        return self.row[self.start + 1 : min(self.end, self.start + _MOST_LOOKED_AT)]

    @property
    def leads(self) -> bool:
        """Whether its alternative begins with it."""
        return begins_alternative(self.row, self.start)

    @property
    def is_tight(self) -> bool:
        return touch(self.first, self.row[self.start + 1])

    @property
    def holds_choice(self) -> bool:
        """As terminals, its brackets would be in different alternatives."""
        return any(each.kind == "|" for each in self.inner[1:-1])

    @property
    def postfix(self) -> str:
        """The `*`, `+` or `?` that seems to repeat it, or ""."""
        index = self.end + 1
        return self.row[index].span.text if is_postfix(self.row, index) else ""


def pairs(rows: Iterable[Row]) -> Iterator[Pair]:
    """A bracket after a backslash, or alone in its alternative, is in no pair."""
    for row in rows:
        opened: list[int] = []
        for index, lexeme in enumerate(row[2:], 2):
            text = lexeme.span.text
            if (
                text not in "()[]{}"
                or is_escaped(row, index)
                or is_alternative(row, index)
            ):
                continue
            if text in CLOSERS:
                opened.append(index)
            elif opened and CLOSERS[row[opened[-1]].span.text] == text:
                yield Pair(row, opened.pop(), index)


def is_escaped(row: Row, index: int) -> bool:
    return row[index - 1].span.text == "\\" and touch(row[index - 1], row[index])


def is_postfix(row: Row, index: int) -> bool:
    """As in `item* end` and `item *`, and unlike the signs of `a*b` and `a * b`."""
    if index >= len(row) or row[index].span.text not in POSTFIXES:
        return False
    before, sign, *after = row[index - 1 : index + 2]
    if begins_alternative(row, index) or before.span.text in (*CLOSERS, *POSTFIXES):
        return False
    if ends_alternative(row, index) or after[0].span.text in ")]},;":
        return True
    return touch(before, sign) and not touch(sign, after[0])


def is_lexical(pair: Pair) -> bool:
    """As `{[0-9]}` and `([a-z] | _)` are: no language brackets single characters so."""
    has_class = any(map(is_class, pair.inner[:1] + pair.inner[-1:]))
    is_loop = pair.opener == "{" and pair.is_tight and not pair.leads
    return has_class and (pair.holds_choice or bool(pair.postfix) or is_loop)


def like_operators(rows: Sequence[Row], bare: Set[Lexeme]) -> list[Pair]:
    """The pairs that are likelier operators than terminals. `bare` has the terminals."""
    lists = {row[0].span.text for row in rows if _is_list(row)}
    return [
        pair
        for pair in pairs(rows)
        if pair.holds_choice
        or _is_repeated(pair)
        or (pair.opener == "{" and _is_like_loop(pair, lists))
        or (pair.opener == "[" and _is_like_option(pair, bare))
    ]


def _is_repeated(pair: Pair) -> bool:
    return bool(pair.postfix) and touch(pair.row[pair.end], pair.row[pair.end + 1])


def _is_list(row: Row) -> bool:
    """Whether the rule repeats by recursion, so that braces around it need not."""
    return any(
        each.span.text == row[0].span.text
        and (begins_alternative(row, index) or ends_alternative(row, index))
        for index, each in enumerate(row[2:], 2)
    )


def _is_like_loop(pair: Pair, lists: Set[str]) -> bool:
    """`term { + term }` and `{, item}`, unlike the block `{ <statements> }`."""
    head, arrow = (each.span.text for each in pair.row[:2])
    inner = [each.span.text for each in pair.inner]
    if not inner or "|" in inner:
        return False
    if not pair.leads and pair.row[pair.start - 1].span.text == inner[-1]:
        return len(inner) > 1 or not has_letter_name(pair.row[0].span)
    if has_letter_name(pair.row[0].span) or inner == [head] or arrow in ("->", "→"):
        return False
    is_block = any(text in lists or _LIST.search(text) for text in inner)
    return inner[0] in (",", ";") or not is_block


def _is_like_option(pair: Pair, bare: Set[Lexeme]) -> bool:
    """`[ else <s> ]`, unlike the subscript `a [ index ]` and the list `[ items ]`."""
    inner = [each.span.text for each in pair.inner]
    if not inner or "|" in inner or inner == [pair.row[0].span.text]:
        return False
    if pair.leads and ends_alternative(pair.row, pair.end):
        return False
    if pair.inner[0] in bare and (len(inner) > 1 or inner[0] in "+-"):
        return True
    is_subscript = _INDEX.search(inner[0]) and (len(inner) == 1 or "," in inner)
    follows_return = pair.row[pair.start - 1].span.text.lower() == "return"
    return not has_letter_name(pair.row[0].span) and (
        pair.leads or follows_return or not is_subscript
    )

"""Whether bare brackets look like terminals, as in `{ <statements> }`, or like EBNF's."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass

from llgen.grammar.patterns import Characters
from llgen.notations.bnf.segments import is_letter_name
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.metaparser import CLOSERS
from llgen.notations.reading.syntax import Inline

POSTFIXES = ("*", "+", "?")
_INDEX = re.compile(r"(?i)ind[ei][xc]|subscr|dim|size|exp|num|int|const|range|^[A-Z]$")
_LIST = re.compile(r"(?i)list|seq|body|block|opt|s[>⟩]?$")
_MOST_LOOKED_AT = 200  # symbols inside one pair


@dataclass(frozen=True, eq=False)
class Pair:
    """Two matching brackets in a row, which is a rule's head, arrow and body."""

    row: list[Lexeme]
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
        return self.row[self.start - 1].kind in ("DEFINE", "|")

    @property
    def is_tight(self) -> bool:
        return self.first.span.end == self.row[self.start + 1].span.start

    @property
    def holds_choice(self) -> bool:
        """As terminals, its brackets would be in different alternatives."""
        return any(each.kind == "|" for each in self.inner[1:-1])

    @property
    def postfix(self) -> str:
        """The `*`, `+` or `?` that seems to repeat it, or ""."""
        index = self.end + 1
        return self.row[index].span.text if is_postfix(self.row, index) else ""


def pairs(rows: Iterable[list[Lexeme]]) -> Iterator[Pair]:
    """A bracket after a backslash, or alone in its alternative, is in no pair."""
    for row in rows:
        opened: list[int] = []
        for index, lexeme in enumerate(row[2:], 2):
            text = lexeme.span.text
            if text not in "()[]{}" or is_escaped(row, index) or _is_alone(row, index):
                continue
            if text in CLOSERS:
                opened.append(index)
            elif opened and CLOSERS[row[opened[-1]].span.text] == text:
                yield Pair(row, opened.pop(), index)


def is_escaped(row: list[Lexeme], index: int) -> bool:
    before = row[index - 1].span
    return before.text == "\\" and before.end == row[index].span.start


def _is_alone(row: list[Lexeme], index: int) -> bool:
    after = (each.kind == "|" for each in row[index + 1 : index + 2])
    return row[index - 1].kind in ("DEFINE", "|") and all(after)


def is_postfix(row: list[Lexeme], index: int) -> bool:
    """As in `item* end` and `item *`, and unlike the signs of `a*b` and `a * b`."""
    if index >= len(row) or row[index].span.text not in POSTFIXES:
        return False
    before, sign, *after = row[index - 1 : index + 2]
    if before.kind in ("DEFINE", "|") or before.span.text in (*CLOSERS, *POSTFIXES):
        return False
    if not after or after[0].kind == "|" or after[0].span.text in ")]},;":
        return True
    return before.span.end == sign.span.start and sign.span.end < after[0].span.start


def is_lexical(pair: Pair) -> bool:
    """As `{[0-9]}` and `([a-z] | _)` are: no language brackets single characters so."""
    has_class = any(
        isinstance(each.value, Inline) and isinstance(each.value.pattern, Characters)
        for each in pair.inner[:1] + pair.inner[-1:]
    )
    is_loop = pair.opener == "{" and pair.is_tight and not pair.leads
    return has_class and (pair.holds_choice or bool(pair.postfix) or is_loop)


def like_operators(rows: Sequence[list[Lexeme]], bare: Set[Lexeme]) -> list[Pair]:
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
    if not pair.postfix:
        return False
    return pair.row[pair.end].span.end == pair.row[pair.end + 1].span.start


def _is_list(row: list[Lexeme]) -> bool:
    """Whether the rule repeats by recursion, so that braces around it need not."""
    kinds = [*(each.kind for each in row), "|"]
    return any(
        each.span.text == row[0].span.text
        and (kinds[index - 1] in ("DEFINE", "|") or kinds[index + 1] == "|")
        for index, each in enumerate(row[2:], 2)
    )


def _is_lettered(pair: Pair) -> bool:
    return is_letter_name(pair.row[0].span.text.strip("<>⟨⟩〈〉") or "<")


def _is_like_loop(pair: Pair, lists: Set[str]) -> bool:
    """`term { + term }` and `{, item}`, unlike the block `{ <statements> }`."""
    head, arrow = (each.span.text for each in pair.row[:2])
    inner = [each.span.text for each in pair.inner]
    if not inner or "|" in inner:
        return False
    if not pair.leads and pair.row[pair.start - 1].span.text == inner[-1]:
        return len(inner) > 1 or not _is_lettered(pair)
    if _is_lettered(pair) or inner == [head] or arrow in ("->", "→"):
        return False
    is_block = any(text in lists or _LIST.search(text) for text in inner)
    return inner[0] in (",", ";") or not is_block


def _is_like_option(pair: Pair, bare: Set[Lexeme]) -> bool:
    """`[ else <s> ]`, unlike the subscript `a [ index ]` and the list `[ items ]`."""
    inner = [each.span.text for each in pair.inner]
    goes_on = any(each.kind != "|" for each in pair.row[pair.end + 1 : pair.end + 2])
    if not inner or "|" in inner or inner == [pair.row[0].span.text]:
        return False
    if pair.leads and not goes_on:
        return False
    if pair.inner[0] in bare and (len(inner) > 1 or inner[0] in "+-"):
        return True
    is_subscript = _INDEX.search(inner[0]) and (len(inner) == 1 or "," in inner)
    follows_return = pair.row[pair.start - 1].span.text.lower() == "return"
    return not _is_lettered(pair) and (pair.leads or follows_return or not is_subscript)

"""Comments and other ignored tokens, which are scanned only when first asked for."""

from __future__ import annotations

import bisect

from ..parsing.entry import _tokens
from ..trees.source import _BAD, _Source
from ..trees.tree import Node, Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..module import _FIRST_IN_ITEMS, _KIND_NAMES, _LAST_IN_ITEMS, _LEXER
    from ..scanning.lexer import _Cursor


class _ListedSource(_Source):
    """The source of `tokenize`, where punctuation is an item like any other token."""


class _IgnoredSource(_Source):
    """The tokens between those of another source."""


def comments_before(item: Node | Token) -> list[Token]:
    """The comments that lead up to a node or token, but for those that trail another."""
    source, first, _ = _written_span(item)
    if first < 0:
        return []
    found: list[Token] = []
    index, is_open = first - 1, True
    while is_open:
        before = _written_before(source, index)
        found[:0] = _comments_between(source, before, first)
        is_open = before >= 0 and not _is_edge(
            source, before, _FIRST_IN_ITEMS | _LAST_IN_ITEMS
        )
        first, index = before, before - 1
    return [comment for comment in found if not _trails(source, comment)]


def comments_after(item: Node | Token) -> list[Token]:
    """The comments that follow a node or token on its last line, before the next one ends."""
    source, _, last = _written_span(item)
    if last < 0:
        return []
    found: list[Token] = []
    line = source.end_place(last)[0]
    while True:
        after = last + 1
        while after < source.count and _is_blank(source.texts[after]):
            after += 1
        found += [c for c in _comments_between(source, last, after) if c.line == line]
        is_last = after >= source.count or source.line(after) != line
        if is_last or _is_edge(source, after, _LAST_IN_ITEMS):
            return found
        last = after


def _listed_tokens(scanned: _Source, ignored: bool) -> list[Token]:
    kinds, texts = scanned.kinds[: scanned.count], scanned.texts[: scanned.count]
    source = _ListedSource(scanned.text, None, kinds, texts, scanned.starts)
    source.locate, source.complaint = scanned.locate, scanned.complaint
    tokens = _tokens(source)
    if ignored:
        others = _ignored_in(source)
        tokens += [_token_at(others, index) for index in range(others.count)]
        tokens.sort(key=lambda token: token.start)
    return tokens


def _written_span(item: object) -> tuple[_Source, int, int]:
    """An item's first and last tokens that are not white space, or else -1."""
    if not isinstance(item, (Node, Token)):
        raise TypeError(f"comments belong to a node or a token, not to {item!r:.40}")
    source = item._source
    first = item._first if isinstance(item, Node) else item._index
    stop = item._stop if isinstance(item, Node) else first + 1
    while first < stop and _is_blank(source.texts[first]):
        first += 1
    if first == stop or isinstance(source, _IgnoredSource):
        return source, -1, -1
    return source, first, _written_before(source, stop - 1)


def _written_before(source: _Source, index: int) -> int:
    """The last token up to an index that is not white space, or else -1."""
    while index >= 0 and _is_blank(source.texts[index]):
        index -= 1
    return index


def _is_blank(text: str) -> bool:
    """A backslash that only joins two lines counts as white space."""
    return not text.strip() or (text.strip() == "\\" and "\n" in text)


def _is_edge(source: _Source, index: int, kinds: int) -> bool:
    """Whether a token is of one of these kinds, and so can own a comment in the tree."""
    return isinstance(source, _ListedSource) or bool(kinds >> source.kinds[index] & 1)


def _trails(source: _Source, comment: Token) -> bool:
    """Whether an item ends before a comment on its line."""
    index = bisect.bisect_left(source.offsets(), comment.start - source.base)
    while (index := _written_before(source, index - 1)) >= 0:
        if source.end_place(index)[0] != comment.line:
            break
        if _is_edge(source, index, _LAST_IN_ITEMS):
            return True
    return False


def _comments_between(source: _Source, before: int, after: int) -> list[Token]:
    ignored = _ignored_in(source)
    low = bisect.bisect_left(ignored.starts, source.end(before)) if before >= 0 else 0
    high = bisect.bisect_left(ignored.starts, source.start(after))
    written = [at for at in range(low, high) if not _is_blank(ignored.texts[at])]
    return [_token_at(ignored, index) for index in written]


def _token_at(source: _Source, index: int) -> Token:
    return Token(_KIND_NAMES[source.kinds[index]], source.texts[index], source, index)


def _ignored_in(source: _Source) -> _Source:
    if source.ignored is not None:
        return source.ignored
    text, cursor = source.text, _LEXER.begin("")
    kinds: list[int] = []
    texts: list[str] = []
    starts: list[int] = []
    for index in range(source.count + 1):
        if index < source.count and not source.texts[index]:
            continue
        start, stop = cursor.offset, source.start(index)
        for kind, after in _matches_up_to(text, cursor, stop, 0):
            cursor = after
            if start < cursor.offset and (
                kind not in _LEXER.more or cursor.offset == stop
            ):
                kinds.append(kind)
                texts.append(text[start : cursor.offset])
                starts.append(start)
                start = cursor.offset
        # The token itself may change the scanner's mode.
        cursor, own = cursor.at(stop), 1 << source.kinds[index]
        for _, after in _matches_up_to(text, cursor, source.end(index), own):
            cursor = after
        cursor = cursor.at(source.end(index))
    found = _IgnoredSource(text, source.filename, kinds, texts, starts)
    found.base, found.origin = source.base, source.origin
    source.ignored = found
    return found


def _matches_up_to(
    text: str, cursor: _Cursor, stop: int, acceptable: int
) -> abc.Iterator[tuple[int, _Cursor]]:
    """The kind of each match before an offset, ignored or not, and the cursor after it."""
    for _ in range(2 * (stop - cursor.offset) + 200):  # a match may be empty
        if cursor.offset >= stop:
            return
        kind, end, after = _LEXER.match(text, cursor, acceptable)
        if kind == _BAD or end > stop:
            return
        yield max(kind, ~kind), after  # Lark's order inverts some ignored kinds
        cursor = after

"""Comments and other ignored tokens, which are scanned only when first asked for."""

from __future__ import annotations

import bisect

from ..parsing.entry import _token_at, _tokens
from ..trees.source import _BAD, _Source
from ..trees.tree import Node, Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc

    from ..scanning.lexer import _Cursor, _Lexer
    from ..tables import _Tables


class _ListedSource(_Source):
    """The source of `tokenize`, where punctuation is an item like any other token."""


class _IgnoredSource(_Source):
    """The tokens between those of another source."""


def _comments_before(tables: _Tables, item: Node | Token) -> list[Token]:
    begins_item, ends_item = tables.item_edges
    source, first, _ = _written_span(item)
    if first < 0:
        return []
    found: list[Token] = []
    index, is_open = first - 1, True
    while is_open:
        before = _written_before(source, index)
        found[:0] = _comments_between(tables, source, before, first)
        is_open = before >= 0 and not _is_edge(source, before, begins_item | ends_item)
        first, index = before, before - 1
    return [comment for comment in found if not _trails(source, comment, ends_item)]


def _comments_after(tables: _Tables, item: Node | Token) -> list[Token]:
    source, _, last = _written_span(item)
    if last < 0:
        return []
    found: list[Token] = []
    line = source.end_place(last)[0]
    while True:
        after = last + 1
        while after < source.count and _is_blank(source.texts[after]):
            after += 1
        between = _comments_between(tables, source, last, after)
        found += [c for c in between if c.line == line]
        is_last = after >= source.count or source.line(after) != line
        if is_last or _is_edge(source, after, tables.item_edges[1]):
            return found
        last = after


def _listed_tokens(tables: _Tables, scanned: _Source, ignored: bool) -> list[Token]:
    kinds, texts = scanned.kinds[: scanned.count], scanned.texts[: scanned.count]
    source = _ListedSource(scanned.text, None, kinds, texts, scanned.starts)
    source.locate, source.complaint = scanned.locate, scanned.complaint
    tokens = _tokens(tables, source)
    if ignored:
        others = _ignored_in(tables, source)
        tokens += [_token_at(tables, others, index) for index in range(others.count)]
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


def _trails(source: _Source, comment: Token, ends_item: int) -> bool:
    """Whether an item ends before a comment on its line."""
    index = bisect.bisect_left(source.offsets(), comment.start - source.base)
    while (index := _written_before(source, index - 1)) >= 0:
        if source.end_place(index)[0] != comment.line:
            break
        if _is_edge(source, index, ends_item):
            return True
    return False


def _comments_between(
    tables: _Tables, source: _Source, before: int, after: int
) -> list[Token]:
    ignored = _ignored_in(tables, source)
    low = bisect.bisect_left(ignored.starts, source.end(before)) if before >= 0 else 0
    high = bisect.bisect_left(ignored.starts, source.start(after))
    written = [at for at in range(low, high) if not _is_blank(ignored.texts[at])]
    return [_token_at(tables, ignored, index) for index in written]


def _ignored_in(tables: _Tables, source: _Source) -> _Source:
    if source.ignored is not None:
        return source.ignored
    lexer = tables.lexer
    text, cursor = source.text, lexer.begin("")
    kinds: list[int] = []
    texts: list[str] = []
    starts: list[int] = []
    for index in range(source.count + 1):
        if index < source.count and not source.texts[index]:
            continue
        start, stop = cursor.offset, source.start(index)
        for kind, after in _matches_up_to(lexer, text, cursor, stop, 0):
            cursor = after
            if start < cursor.offset and (
                kind not in lexer.more or cursor.offset == stop
            ):
                kinds.append(kind)
                texts.append(text[start : cursor.offset])
                starts.append(start)
                start = cursor.offset
        # The token itself may change the scanner's mode.
        cursor, own = cursor.at(stop), 1 << source.kinds[index]
        for _, after in _matches_up_to(lexer, text, cursor, source.end(index), own):
            cursor = after
        cursor = cursor.at(source.end(index))
    found = _IgnoredSource(text, source.filename, kinds, texts, starts)
    found.base, found.origin = source.base, source.origin
    # Only with pickling:
    found.module = tables.module
    source.ignored = found
    return found


def _matches_up_to(
    lexer: _Lexer, text: str, cursor: _Cursor, stop: int, acceptable: int
) -> abc.Iterator[tuple[int, _Cursor]]:
    """The kind of each match before an offset, ignored or not, and the cursor after it."""
    for _ in range(2 * (stop - cursor.offset) + 200):  # a match may be empty
        if cursor.offset >= stop:
            return
        kind, end, after = lexer.match(text, cursor, acceptable)
        if kind == _BAD or end > stop:
            return
        yield max(kind, ~kind), after  # Lark's order inverts some ignored kinds
        cursor = after

"""Tokens from a text that comes in chunks. None is given while more could change it."""

from __future__ import annotations

import bisect

from ..scanning.lexer import _Cursor, _Scanned
from ..trees.source import _BAD, _END
from .frontier import _Frontier, _OpenPattern
from .long_tokens import _LONG_TOKEN, _LongMatch, _ManyMatches
from .trial import _candidates

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..tables import _Tables

_CHUNK_SIZE: typing.Final = 1 << 14
_KEPT_BEFORE: typing.Final = 128  # characters, for lookbehinds and excerpts


def _chunks_of(source: typing.Any) -> abc.Iterator[str]:
    """The text of a string, a file or an iterable, in pieces of a limited size.

    A pipe or a terminal is read by lines, since a whole chunk may never come.
    """
    if isinstance(source, str):
        source = [source]
    elif hasattr(source, "read"):
        can_seek = hasattr(source, "seekable") and source.seekable()
        by_lines = hasattr(source, "readline") and not can_seek
        source = _read_from(source.readline if by_lines else source.read)
    for chunk in source:
        if not isinstance(chunk, str):
            kind = type(chunk).__name__
            raise TypeError(f"a stream must give str, not {kind}; open it as text")
        for start in range(0, len(chunk), _CHUNK_SIZE):
            yield chunk[start : start + _CHUNK_SIZE]


def _read_from(read: abc.Callable[[int], object]) -> abc.Iterator[object]:
    chunk = read(_CHUNK_SIZE)
    yield chunk.removeprefix("\ufeff") if isinstance(chunk, str) else chunk
    while chunk:
        chunk = read(_CHUNK_SIZE)
        yield chunk


def _shifted(cursor: _Cursor, by: int) -> _Cursor:
    """The same place in a text that has this many more characters before it."""
    line_end = cursor.line_end + by if cursor.line_end >= 0 else -1
    return _Cursor(
        cursor.offset + by, cursor.wasted, cursor.modes, cursor.layout, line_end
    )


def _earliest(cursor: _Cursor) -> int:
    """The first offset that the lexer may look back to from a cursor."""
    return cursor.offset if cursor.line_end < 0 else cursor.line_end


class _TokenFeed:
    """Scans a stream on demand, and keeps only as much of it as may still be needed.

    `kinds`, `texts` and `starts` are the tokens that no item has taken so far.
    The lexer stands at `cursor` in the window `text`, which begins at the offset `base`
    of the stream. `pieces` hold all the text from the offset `kept` on. Where tokens are
    scanned one by one, `cursors` has the cursor before each, and the base that it is for.
    """

    def __init__(self, tables: _Tables, cursor: _Cursor) -> None:
        self.tables, self.lexer = tables, tables.lexer
        self.chunks: abc.Iterator[str] | None = None  # None once they have run out
        self.text, self.base, self.cursor = "", 0, cursor
        self.frontier = _Frontier(self.tables, "")
        self.pieces, self.kept = [""], 0
        self.needed = 0  # the first offset that may still be asked for
        self.kinds: list[int] = []
        self.texts: list[str] = []
        self.starts: list[int] = []
        self.cursors: list[tuple[_Cursor, int]] = []
        self.is_scanned = True  # whether `scan_ahead` has seen the window
        self.rescanned = 0, 0  # an offset of the stream, and the text scanned from it
        self.complaint: str | None = None  # about a last token that is _BAD

    def read_on(self, open_at: _OpenPattern | None = None) -> None:
        """Moves the window on by a chunk, or by several if a long token may not end in it.

        `open_at` is the pattern that the next token waits for.
        """
        text, more = self.text, []
        token: _LongMatch | _ManyMatches | None = None
        waiting = spent = len(text) - self.cursor.offset
        if open_at and waiting >= _LONG_TOKEN:
            pattern, at, acceptable = open_at
            if 2 * (len(text) - at.offset) >= _LONG_TOKEN:
                token = _LongMatch(self.tables, pattern, text[at.offset :])
            else:
                token = _ManyMatches(self.tables, text, at, acceptable)
            here = self.base + self.cursor.offset
            spent += self.rescanned[1] if self.rescanned[0] == here else 0
            self.rescanned = here, spent
        for chunk in self.chunks or ():
            more.append(chunk)
            if token is None:
                break
            waiting += len(chunk)
            if spent <= token.read(chunk) * (waiting + 30_000):
                break
        else:
            self.chunks = None
        pieces, gone = self.pieces, 0
        while gone < len(pieces) and self.kept + len(pieces[gone]) <= self.needed:
            self.kept += len(pieces[gone])
            gone += 1
        del pieces[:gone]
        pieces += more
        cut = max(_earliest(self.cursor) - _KEPT_BEFORE, 0)
        self.cursor, self.base = _shifted(self.cursor, -cut), self.base + cut
        self.text = "".join([text[cut:], *more])
        self.frontier = _Frontier(self.tables, self.text)
        if open_at and isinstance(token, _LongMatch) and token.has_ended():
            self.frontier.closed = open_at[0], open_at[1].offset - cut

    def cut(self, start: int, end: int) -> str:
        """The text between two offsets of the stream, within the item under way."""
        if start >= self.base:
            return self.text[start - self.base : end - self.base]
        whole = "".join(self.pieces)[max(self.needed - self.kept, 0) :]
        self.pieces, self.kept = [whole], max(self.needed, self.kept)
        return whole[start - self.kept : end - self.kept]

    def scan_ahead(self) -> bool:
        """For a lexer without state: adds all tokens that the next chunks make certain.

        Returns False at the end of the stream.
        """
        while self.chunks is not None or not self.is_scanned:
            if self.is_scanned:
                is_long = len(self.text) - self.cursor.offset >= _LONG_TOKEN
                self.read_on(self.first_open(self.cursor) if is_long else None)
            self.is_scanned = True
            offset = self.cursor.offset
            found = self.tables.scanner.scan_with_starts(self.text[offset:], None, "")
            starts = found.offsets()
            count = found.count
            if self.chunks is not None:
                count = self.certain(found.kinds, found.texts, starts)
            if count:
                self.complaint = found.complaint
                self.kinds += found.kinds[:count]
                self.texts += found.texts[:count]
                shift = self.base + offset
                self.starts += [start + shift for start in starts[:count]]
                self.cursor = _shifted(self.cursor, found.end(count - 1))
                return True
        return False

    def certain(self, kinds: list[int], texts: list[str], starts: list[int]) -> int:
        """How many of the tokens from the cursor on no further text can change."""
        cursor, frontier, count = self.cursor, self.frontier, 0
        offset, last = cursor.offset, len(starts) - (kinds[len(starts) - 1] == _BAD)
        while True:
            passed = starts[count - 1] + len(texts[count - 1]) if count else 0
            suspect = frontier.suspect(offset + passed) - offset
            count = bisect.bisect_left(starts, suspect, count, max(count, last))
            if count == len(starts):
                return count
            passed = starts[count - 1] + len(texts[count - 1]) if count else 0
            if self.first_open(cursor.at(offset + passed)):
                return count
            count += 1

    def first_open(self, cursor: _Cursor) -> _OpenPattern | None:
        token = self.lexer.read(self.text, cursor, -1)
        return self.frontier.first_open(cursor, -1, token)

    def scan_one(
        self, acceptable: int, fits: abc.Callable[[_Scanned], bool] | None
    ) -> bool:
        """Adds the first of `_candidates` that `fits`, or else the first of all.

        Returns False at the end of the stream.
        """
        kind, start, end, past = self.choose(acceptable, fits)
        if kind == _END:
            return False
        self.complaint = past.complaint
        self.cursors.append((self.cursor, self.base))
        self.kinds.append(kind)
        self.texts.append(
            self.text[start : min(end, start + 1) if kind == _BAD else end]
        )
        self.starts.append(self.base + start)
        self.cursor = past
        return True

    def choose(
        self, acceptable: int, fits: abc.Callable[[_Scanned], bool] | None
    ) -> _Scanned:
        """Reads on until the choice of the next token is certain."""
        while True:
            cursor, mask, refused = self.cursor, acceptable, []
            for token in _candidates(self.lexer, self.text, cursor, mask):
                open_at = (
                    self.frontier.first_open(cursor, mask, token)
                    if self.chunks
                    else None
                )
                if open_at:
                    break
                if fits is None or token[0] <= _BAD or fits(token):
                    return token
                refused.append(token)
                mask &= ~(1 << token[0])
            else:
                return refused[0]
            self.read_on(open_at)

    def reword(self, index: int) -> None:
        """Makes the complaint about a _BAD token anew, now that its line has been read."""
        if self.cursors:
            self.rewind(index)
        else:
            rest = self.cut(self.starts[index], self.base + len(self.text))
            self.complaint = (
                self.lexer.read(rest, _Cursor(0), -1)[3].complaint or self.complaint
            )

    def rewind(self, index: int) -> None:
        """Forgets the tokens from an index on, so that they are scanned again."""
        if index < len(self.cursors):
            cursor, base = self.cursors[index]
            begin = max(base + _earliest(cursor) - _KEPT_BEFORE, self.needed)
            if begin < self.base:
                self.text = self.cut(begin, self.base + len(self.text))
                self.base, self.frontier = begin, _Frontier(self.tables, self.text)
            self.cursor = _shifted(cursor, base - self.base)
            del self.cursors[index:], self.kinds[index:]
            del self.texts[index:], self.starts[index:]

    def restart(self, offset: int) -> None:
        """For a lexer without state: forgets all tokens, and goes on at an offset."""
        if offset < self.base:
            self.text, self.base = self.cut(offset, self.base + len(self.text)), offset
            self.frontier = _Frontier(self.tables, self.text)
        self.cursor, self.is_scanned = _Cursor(offset - self.base), False
        del self.kinds[:], self.texts[:], self.starts[:]

    def release(self, count: int, offset: int) -> bool:
        """Notes that the first tokens, and the text before an offset, are used up.

        Returns whether those tokens have been removed from the lists.
        """
        if self.cursors:
            is_next = count < len(self.cursors)
            cursor, base = self.cursors[count] if is_next else (self.cursor, self.base)
            offset = min(offset, base + _earliest(cursor))
        self.needed = max(offset - _KEPT_BEFORE, 0)
        if 2 * count < len(self.kinds):
            return False
        del self.kinds[:count], self.texts[:count]
        del self.starts[:count], self.cursors[:count]
        return True

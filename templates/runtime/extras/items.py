"""`parse_each` and `parse_prefix`: an item is the longest valid input that lies ahead.

The ATN finds where an item ends, and only then does the parser read it. So its
actions run once, however the chunks fall.
"""

from __future__ import annotations

from ..parsing.atn import _State
from ..parsing.entry import _checked_text
from ..parsing.files import _filename_of
from ..reporting.errors import ParseError
from ..reporting.messages import _syntax_error
from ..scanning.lexer import _Scanned
from ..trees.source import _BAD, _END, _PADDING_KINDS, _place_after, _Source
from .feed import _KEPT_BEFORE, _chunks_of, _shifted, _TokenFeed
from .long_tokens import _LONG_TOKEN
from .small_items import _small_items
from .trial import _TokenTrial

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

    from ..parsing.parser import Parser
    from ..tables import _Tables

    _Result = typing.TypeVar("_Result")
    # It gives the method of a start rule, for an instance of the grammar's own class.
    _StartMethod = abc.Callable[[typing.Any, str], abc.Callable[[], _Result]]

# Where the last prefix began, so that the lines of a long text are counted only once.
_LAST_PREFIX: list[tuple[str, int, tuple[int, int]]] = [("", 0, (1, 1))]


class _Items:
    """Cuts a text into items, and parses each with the start rule.

    The next item begins at the feed's token `first`, at `offset` and `place`. Its text runs
    from the end of the item before it to that of its own last token.
    """

    def __init__(
        self,
        tables: _Tables,
        new_parser: abc.Callable[[_Tables, _Source, str, int, int, object], Parser],
        start: str,
        filename: str | None,
        state: object,
        limits: tuple[int, int],
        scan: abc.Callable[..., _Source] | None = None,
    ) -> None:
        self.tables, self.lexer, self.partial = tables, tables.lexer, tables.partial
        self.new_parser = new_parser
        self.start = start
        self.filename = filename
        self.state = state
        self.limits = limits
        self.scan = scan  # scans an item again, if its actions can change its tokens
        self.opening = tables.atn.initial_state(start)
        self.feed = _TokenFeed(tables, tables.lexer.begin(start))
        self.is_stream = False
        self.first, self.offset, self.place = 0, 0, (1, 1)
        self.sees_next = False  # whether the last walk has needed a token past its item

    def each(
        self,
        source: object,
        method: _StartMethod[_Result],
    ) -> abc.Iterator[_Result]:
        feed, self.is_stream = self.feed, True
        feed.chunks, (depth, steps) = _chunks_of(source), self.limits
        if self.filename is None and hasattr(source, "read"):
            self.filename = _filename_of(source)
        tables, new, splits = self.tables, self.new_parser, self.partial.splits_in_bulk
        is_worthwhile = False
        while True:
            if splits and (is_worthwhile or self.first == len(feed.kinds)):
                feed.restart(self.offset)
                self.first, begun = 0, self.offset
                for small in _small_items(self):
                    parser = new(tables, small, self.start, depth, steps, self.state)
                    value = parser.run_to_end(method(parser, self.start))
                    self.state = parser.state
                    yield value
                # Each return to that way scans the rest of the window again.
                rest = feed.base + len(feed.text) - self.offset
                is_worthwhile = self.offset - begun > rest
            if self.first == len(feed.kinds) and not self.begins():
                return
            stop, index = self.walk(self.first)
            if self.first < stop < index and not self.goes_on(stop, index):
                stop = -1
            if stop > self.first:
                yield self.parse(self.source(stop), stop - self.first, method)
            else:
                yield self.parse(self.refused(), -1, method)

    def begins(self) -> bool:
        """Whether there is another token."""
        if self.partial.scans_parts_alone:
            return self.feed.scan_ahead()
        found = self.more(self.opening, self.first, None)
        if self.partial.has_tests:
            self.feed.rewind(self.first)
        return found

    def prefix(
        self,
        text: str,
        offset: int,
        method: _StartMethod[_Result],
    ) -> tuple[_Result, int]:
        if not 0 <= offset <= len(_checked_text(text)):
            raise ValueError(f"the offset {offset} is outside the text")
        known, counted, place = _LAST_PREFIX[0]
        if known is not text or counted > offset:
            counted, place = 0, (1, 1)
        self.offset, self.place = offset, _place_after(text[counted:offset], *place)
        _LAST_PREFIX[0] = text, offset, self.place
        feed = self.feed
        feed.text, feed.cursor = text, _shifted(feed.cursor, offset)
        stop, index = self.walk(0)
        if stop < index and index:
            # Were the text to end here, the scanner might supply a line end and dedents.
            end = self.end_of(index)
            feed.rewind(0)
            feed.text = text[:end]
            stop = self.walk(0)[0]
        if stop >= 0:
            return self.parse(self.source(stop), stop, method), self.offset
        feed.text = text
        return self.parse(self.refused(), -1, method), self.offset

    def more(
        self, state: _State, first: int, fits: abc.Callable[[_Scanned], bool] | None
    ) -> bool:
        """Has the feed add a token or more, for an item that begins at `first`."""
        feed, acceptable = self.feed, -1
        if self.partial.scans_parts_alone and self.is_stream:
            return feed.scan_ahead()
        if self.lexer.contextual:
            is_begun = len(feed.kinds) > first
            acceptable = self.lexer.matcher.to_try(
                state, feed.kinds[-1] if is_begun else _BAD
            )
            if acceptable & 1 and self.is_stream:
                acceptable |= self.lexer.matcher.to_try(self.opening, _BAD)
        return feed.scan_one(acceptable, fits)

    def walk(self, first: int) -> tuple[int, int]:
        """Runs the ATN from a token on, as far as it goes.

        Returns the index after the longest item, or -1, and that of the token it refuses.
        """
        if self.partial.has_tests:
            return self.walk_with_tests(first)
        kinds, state, done = self.feed.kinds, self.opening, first
        while True:
            for index in range(done, len(kinds)):
                after = state.after.get(kinds[index]) or state.advance(kinds[index])
                if after is None:
                    break
                state = after
            else:
                done = index = len(kinds)
                is_over = state.acceptable() == 1 and index > first
                if not is_over and self.more(state, first, None):
                    continue
            break
        if state.acceptable() & 1:
            return index, index
        stop, state = -1, self.opening
        for earlier in range(first, index):
            stop = earlier if state.acceptable() & 1 else stop
            state = state.after[kinds[earlier]]
        return stop, index

    def walk_with_tests(self, first: int) -> tuple[int, int]:
        feed, trial = self.feed, _TokenTrial(self.tables, self.start, self.state)
        state, count, ends = trial.opening, 0, []
        offset = self.end_of(first)
        place = _place_after(feed.cut(self.offset, offset), *self.place)

        def put(kind: int, text: str, start: int) -> None:
            at = _place_after(feed.cut(offset, start), *place)
            trial.put(count, kind, text, start, at)

        def fits(token: _Scanned) -> bool:
            kind, start, end, _ = token
            put(kind, feed.text[start:end], feed.base + start)
            if trial.accepts_ignoring_actions(state, kind, count):
                return True
            may_end = self.is_stream and count > 0 and trial.can_end(state, count)
            return may_end and trial.accepts_ignoring_actions(
                trial.opening, kind, count
            )

        while True:
            index = first + count
            self.sees_next = not (count and trial.must_end(state, count))
            if not self.sees_next:
                ends.append(count)
                break
            is_there = index < len(feed.kinds) or self.more(state, first, fits)
            if is_there:
                put(feed.kinds[index], feed.texts[index], feed.starts[index])
            else:
                put(_END, "", feed.base + len(feed.text))
            if state.acceptable() & 1 and trial.can_end(state, count):
                ends.append(count)
            after = trial.advance(state, feed.kinds[index], count) if is_there else None
            if after is None:
                break
            offset = feed.starts[index] + len(feed.texts[index])
            state, place, count = after, trial.source.end_place(count), count + 1
        found = (
            e
            for e in ends[::-1]
            if not trial.needed_more_tokens or trial.is_sentence(e)
        )
        stop = next(found, None)
        self.sees_next = self.sees_next or stop != count
        return -1 if stop is None else first + stop, index

    def goes_on(self, stop: int, index: int) -> bool:
        """Whether an item from `stop` does better than the one that failed at `index`."""
        feed = self.feed
        failed = feed.starts[index] if index < len(feed.kinds) else 1 << 60
        self.scan_again(stop)
        end, reached = self.walk(stop)
        self.sees_next = self.partial.has_tests
        return end > stop or (reached > stop and feed.starts[reached - 1] >= failed)

    def scan_again(self, index: int) -> None:
        """Forgets the tokens from an index on, if in another context they may be others."""
        if self.lexer.contextual:
            self.feed.rewind(index)

    def end_of(self, stop: int) -> int:
        """Where the item's last written token before `stop` ends."""
        feed = self.feed
        for index in range(stop - 1, self.first - 1, -1):
            if feed.texts[index]:
                return feed.starts[index] + len(feed.texts[index])
        return self.offset

    def source(self, stop: int) -> _Source:
        """The item that ends before a token, with that token if conditions look at it."""
        stop += self.sees_next and stop < len(self.feed.kinds)
        return self.part(stop, self.offset, self.end_of(stop), self.place)

    def part(self, stop: int, begin: int, end: int, place: tuple[int, int]) -> _Source:
        feed, first = self.feed, self.first
        kinds, texts = feed.kinds[first:stop], feed.texts[first:stop]
        source = _Source(feed.cut(begin, end), self.filename, kinds, texts, [])
        starts = feed.starts[first:stop]
        source.locate = lambda text: [min(at - begin, len(text)) for at in starts]
        source.base, source.origin = begin, place
        return source

    def refused(self) -> _Source:
        """The item that has a syntax error, with enough text around it for the message."""
        feed = self.feed
        index = self.offender()
        at = (
            feed.starts[index]
            if index < len(feed.kinds)
            else feed.base + len(feed.text)
        )
        # Only the rest of its line tells a malformed string from an unterminated one.
        is_bad = feed.kinds[index : index + 1] == [_BAD]
        most = _LONG_TOKEN if is_bad else _KEPT_BEFORE
        while feed.chunks is not None:
            rest = feed.cut(at, feed.base + len(feed.text))
            if "\n" in rest or len(rest) > most:
                break
            feed.read_on()
        if is_bad:
            feed.reword(index)
        index = self.offender()
        line, column = self.place
        back = min(column - 1, _KEPT_BEFORE)
        stop, end = min(index + 1, len(feed.kinds)), feed.base + len(feed.text)
        source = self.part(stop, self.offset - back, end, (line, column - back))
        if index < stop and source.kinds[source.count - 1] != _BAD:
            # Scanning has not reached the end, so no bracket is known to be unclosed.
            source.offsets().append(len(source.text))
            source.kinds.insert(source.count, _BAD)
            source.texts.insert(source.count, "")
            source.count += 1
        elif index < stop:
            source.complaint = feed.complaint
        return source

    def offender(self) -> int:
        self.scan_again(self.first)
        index = self.walk(self.first)[1]
        if index == len(self.feed.kinds):
            self.more(self.opening, index, None)
        return index

    def parse(
        self,
        source: _Source,
        count: int,
        method: _StartMethod[_Result],
    ) -> _Result:
        """Reads the first `count` tokens, and moves on past them."""
        is_anew = self.scan is not None and count >= 0
        if self.scan is not None and is_anew:
            text = source.text[: self.end_of(self.first + count) - source.base]
            source = self.scan(
                self.tables, text, self.filename, self.start, self.state, source
            )
        parser = self.new_parser(
            self.tables, source, self.start, *self.limits, self.state
        )
        rule = method(parser, self.start)
        if self.partial.has_tests and not is_anew:
            try:
                value = parser.run_to_end(lambda: _until_done(parser, count, rule))
            except ParseError as error:
                raise _not_past_the_last(error, parser) from error.__cause__
            count = parser.position
            _shorten(source, count, self.end_of(self.first + count) - source.base)
        else:
            value = parser.run_to_end(rule)
        self.state = parser.state
        self.offset = source.base + len(source.text)
        self.place = _place_after(source.text, *source.origin)
        self.first += count
        self.scan_again(self.first)
        if self.feed.release(self.first, self.offset):
            self.first, self.opening = 0, self.tables.atn.initial_state(self.start)
        return value


def _until_done(parser: Parser, count: int, rule: abc.Callable[[], _Result]) -> _Result:
    """Runs a rule on `count` tokens, of which a condition on a label may leave some."""
    ended = [*parser.kinds[:count], *_PADDING_KINDS]
    parser.kinds = parser.kinds[:] if count < 0 else ended
    value = rule()
    if parser.position:
        parser.kinds[parser.position] = _END
    return value


def _not_past_the_last(error: ParseError, parser: Parser) -> ParseError:
    """Moves an error back from the blank token that `_Items.refused` has appended."""
    source, last = parser.source, parser.source.count - 2
    if last < 0 or source.texts[last + 1] or source.kinds[last + 1] != _BAD:
        return error
    is_past = error._is_syntax_error and error.offset > source.base + source.start(last)
    if not is_past:
        return error
    return _syntax_error(parser.tables, source, parser.start, last, last)


def _shorten(source: _Source, count: int, size: int) -> None:
    source.starts = [min(start, size) for start in source.offsets()[:count]]
    del source.kinds[count : source.count], source.texts[count : source.count]
    source.count, source.text, source.line_starts = count, source.text[:size], []

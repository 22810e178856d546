"""A scanned text: its tokens as parallel lists, and their places on demand."""

from __future__ import annotations

import itertools
import re

from .pickling import _by_parser  # Only with pickling

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing
    from collections import abc

_END: typing.Final = 0  # the kind of token at the end of the input
_BAD: typing.Final = 1  # that of text which is no token
_PADDING = 17  # end tokens after the last, so that lookahead needs no bounds test
_PADDING_KINDS, _PADDING_TEXTS = [_END] * _PADDING, [""] * _PADDING
_NO_OFFSETS: list[int] = []  # shared, to spare the collector a list for each text


class _Source:
    """A text and its tokens, as parallel lists, which it takes over from the caller.

    The text may be a part of the input, which begins at the offset `base`, and at the
    line and column `origin`. Offsets here count from the text's own start.
    """

    def __init__(
        self,
        text: str,
        filename: str | None,
        kinds: list[int],
        texts: list[str],
        starts: list[int],
        complaint: str | None = None,
    ) -> None:
        self.text = text
        self.filename = filename
        self.count = len(kinds)
        kinds += _PADDING_KINDS
        texts += _PADDING_TEXTS
        self.kinds = kinds
        self.texts = texts
        self.complaint = complaint  # the scanner's message about a last _BAD token
        self.starts = starts
        self.locate: abc.Callable[[str], list[int]] | None = None  # makes `starts`
        self.places: dict[int, tuple[int, int]] = {}  # as given to parse_tokens
        self.line_starts = _NO_OFFSETS
        # Only with comments:
        self.ignored: _Source | None = None  # the tokens between these, once asked for
        # Only with pickling:
        self.module = ""  # that of the parser which has read it
        self.base = 0
        self.origin = 1, 1

    def offsets(self) -> list[int]:
        """Where each token starts. A scanner may leave that to `locate`."""
        locate = self.locate
        if locate is not None:
            self.starts = locate(self.text)
            self.locate = None
        return self.starts

    # Only with guided:
    def rescan(self, first: int, given: object) -> bool:
        """Whether the tokens from `first` on have changed with the caller's state."""
        return False

    def start(self, index: int) -> int:
        return self.offsets()[index] if index < self.count else len(self.text)

    def end(self, index: int) -> int:
        return self.start(index) + len(self.texts[min(index, self.count)])

    def line(self, index: int) -> int:
        return (self.places.get(index) or self.place(self.start(index)))[0]

    def column(self, index: int) -> int:
        return (self.places.get(index) or self.place(self.start(index)))[1]

    def last_with_text(self, first: int, stop: int) -> int:
        """The last token in a range that has text, as a dedent has not; or -1."""
        for index in range(stop - 1, first - 1, -1):
            if self.texts[index]:
                return index
        return -1

    def end_place(self, index: int) -> tuple[int, int]:
        """The line and column just past a token."""
        line, column = self.places.get(index) or self.place(self.start(index))
        return _place_after(self.texts[min(index, self.count)], line, column)

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset. Only a line feed ends a line."""
        import bisect

        if not self.line_starts:
            breaks = re.finditer("\n", self.text)
            self.line_starts = [0, *[found.end() for found in breaks]]
        line = bisect.bisect_right(self.line_starts, offset)
        index = bisect.bisect_right(self.starts, offset) - 1 if self.places else -1
        if index in self.places:
            since = self.text[self.starts[index] : offset]
            return _place_after(since, *self.places[index])
        if line == 1:
            return self.origin[0], self.origin[1] + offset
        return self.origin[0] + line - 1, offset - self.line_starts[line - 1] + 1

    def __reduce__(self) -> tuple[object, ...]:
        # Small numbers pickle in two bytes, and most texts can be cut out again.
        starts = [self.start(index) for index in range(self.count)]
        steps = [at - starts[i - 1] if i else at for i, at in enumerate(starts)]
        sizes = [len(text) for text in self.texts[: self.count]]
        made_up = {
            index: self.texts[index]
            for index, start in enumerate(starts)
            if self.texts[index] != self.text[start : start + sizes[index]]
        }
        tokens = (self.kinds[: self.count], steps, sizes, made_up, self.places)
        whole = (self.text, self.filename, self.complaint, *tokens)
        return _unpickle_source, (*whole, self.base, self.origin)

    # Only with pickling:
    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return _by_parser(self.module, self.__reduce__())


def _place_after(text: str, line: int, column: int) -> tuple[int, int]:
    """The line and column just past a text that begins at the given ones."""
    last = text.rfind("\n")
    if last < 0:
        return line, column + len(text)
    return line + text.count("\n"), len(text) - last


def _unpickle_source(
    text: str,
    filename: str | None,
    complaint: str | None,
    kinds: list[int],
    steps: list[int],
    sizes: list[int],
    made_up: dict[int, str],
    places: dict[int, tuple[int, int]],
    base: int = 0,
    origin: tuple[int, int] = (1, 1),
) -> _Source:
    starts = list(itertools.accumulate(steps))
    texts = [made_up.get(i, text[at : at + sizes[i]]) for i, at in enumerate(starts)]
    source = _Source(text, filename, kinds, texts, starts, complaint)
    source.places, source.base, source.origin = places, base, origin
    return source


_NO_SOURCE = _Source("", None, [], [], [])  # of nodes and tokens that no parse made

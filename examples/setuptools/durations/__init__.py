"""Read durations as people write them."""

from datetime import timedelta

from durations.duration_parser import ParseError, parse

__all__ = ["ParseError", "read"]


def read(text: str) -> timedelta:
    """The length of a duration like `1h 30m`."""
    return timedelta(seconds=parse(text))

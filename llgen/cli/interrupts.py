"""Ctrl-C. This module imports nothing, so that it can guard the imports of all others."""

INTERRUPTED = 130


class QuietInterrupt:
    """In this context, Ctrl-C ends the process with status 130 and no traceback."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, _: object) -> None:
        # Python 3.11 wraps what is raised while a class is made in a RuntimeError, and
        # an extension module may wrap it in an ImportError.
        if error and KeyboardInterrupt in (kind, type(error.__cause__)):
            raise SystemExit(INTERRUPTED) from None

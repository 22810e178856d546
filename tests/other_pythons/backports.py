"""What the tests use of Python 3.10 and 3.11, for older versions.

Only the tests get these. A generated module that used one would still fail.
"""

import builtins
import itertools
import sys

_zip = zip


def _is_for_a_test():
    caller = sys._getframe(2).f_globals.get("__name__", "")
    return caller.startswith(("tests.", "harness."))


def _zip_with_strict(*iterables, **options):
    if options and _is_for_a_test() and options.pop("strict"):
        iterables = [list(each) for each in iterables]
        assert len(set(map(len, iterables))) <= 1, "the lengths differ"
    return _zip(*iterables, **options)


def _pairwise(iterable):
    items = list(iterable)
    return _zip(items, items[1:])


def _from_itertools(name):
    if name == "pairwise" and _is_for_a_test():
        return _pairwise
    raise AttributeError(name)


def install():
    if sys.version_info < (3, 10):  # noqa: UP036
        builtins.zip = _zip_with_strict
        itertools.__getattr__ = _from_itertools
    if sys.version_info < (3, 11):  # noqa: UP036
        import tomli

        sys.modules["tomllib"] = tomli

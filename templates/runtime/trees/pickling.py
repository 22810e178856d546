"""Pickles that name a parser's module, where parsers share the runtime.

Such a pickle still loads once the parser has a runtime of its own, and the other way.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typing

_REFERENCES: dict[tuple[str, object], _Reference] = (
    {}
)  # so that pickle writes each once


class _Reference:
    """Stands for a class or function of this runtime, and pickles as `module.name`.

    Pickle would name `Node` by the module that defines it, not by one that imports it.
    With no `value`, this stands for the module itself.
    """

    def __init__(self, module: str, value: typing.Any) -> None:
        self.module, self.value = module, value

    def __call__(self, *arguments: object) -> object:
        return self.value(*arguments)

    def __deepcopy__(self, memo: object) -> object:
        return self.value

    def __reduce__(self) -> tuple[object, ...]:
        import importlib

        if self.value is None:
            return importlib.import_module, (self.module,)
        return getattr, (_reference(self.module, None), self.value.__name__)


def _reference(module: str, value: object) -> _Reference:
    known = _REFERENCES.get((module, value))
    return known or _REFERENCES.setdefault((module, value), _Reference(module, value))


def _by_parser(module: str, reduced: tuple[typing.Any, ...]) -> tuple[object, ...]:
    """The result of a `__reduce__`, with a function of the runtime as a parser's."""
    if module and getattr(reduced[0], "__module__", None) == __name__:
        return _reference(module, reduced[0]), *reduced[1:]
    return reduced


def _is_parser(module: str) -> bool:
    return module != __name__ and hasattr(sys.modules.get(module), "_unpickle_source")

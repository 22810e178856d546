"""Recovery where conditions see what actions have done to the state."""

from __future__ import annotations

from ..reporting.errors import ParseError
from ..trees.source import _Source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections import abc


class _Reruns:
    """Parses repaired tokens for recovery, where conditions depend on actions.

    If the actions are `harmless`, in that they only change the state, each attempt runs
    them on a fresh copy of the state as it was before the first parse.
    """

    def __init__(self, state: object, harmless: bool) -> None:
        import builtins
        import copy

        self.state = state
        try:
            self.saved = [copy.deepcopy(state)] if harmless else []
        except builtins.Exception:  # noqa: BLE001, RUF100
            self.saved = []

    def build(
        self,
        source: _Source,
        run: abc.Callable[[_Source, object], object],
        outline: abc.Callable[[_Source, object], object],
    ) -> object:
        """The tree from `run`, which runs actions, or else from `outline`, without."""
        import builtins
        import copy

        for saved in self.saved:
            try:
                return run(source, copy.deepcopy(saved))
            except builtins.Exception as fault:  # it may have met an inserted token
                if isinstance(fault, ParseError) and fault._is_syntax_error:
                    raise
        try:
            return outline(source, self.state)
        except builtins.Exception as fault:  # noqa: BLE001, RUF100
            error = fault if isinstance(fault, ParseError) else ParseError("")
            error._is_syntax_error = error._is_syntax_error or error is not fault
            error._is_unreliable = True
            raise error from None

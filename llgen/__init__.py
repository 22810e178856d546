"""llgen turns a grammar into a recursive-descent parser in one Python file.

>>> import llgen
>>> parser = llgen.compile(llgen.loads("S -> a S | b", notation="bnf"))
>>> parser.parse("a b").kind
'S'

Only the names in `__all__` are public.
"""

from llgen.version import VERSION as __version__

# Spelled out because importing `typing` would slow every setuptools build.
TYPE_CHECKING = False

__all__ = [
    "Grammar",
    "GrammarError",
    "__version__",
    "analyze",
    "check",
    "compile",
    "generate",
    "load",
    "loads",
]

if TYPE_CHECKING:
    from llgen.api import Grammar, analyze, check, compile, generate, load, loads
    from llgen.grammar.diagnostics import GrammarError
else:
    # Type checkers must not see this, or they would accept any misspelt name.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'llgen' has no attribute {name!r}")
        from llgen import api

        return getattr(api, name)

    def __dir__():
        return sorted({*globals(), *__all__})

"""The part of a generated module that sets up its scanner."""

from collections.abc import Sequence

from llgen.lexing.charsets import spell_roughly
from llgen.lexing.forms import Form
from llgen.lexing.tokens import Scanner


def scanner_parts(scanner: Scanner) -> tuple[str, ...]:
    """The runtime files that the section needs."""
    return ("lexer",)


def scanner_section(scanner: Scanner, constants: Sequence[str]) -> str:
    """Python source that defines `_LEXER`. `constants` names each kind."""
    patterns = "".join(f"{_pattern(f, constants[f.kind])},\n" for f in scanner.forms)
    ignored = "".join(f"{constants[kind]}," for kind in scanner.ignored)
    return f"_LEXER = _Lexer(_KIND_NAMES, [\n{patterns}], ({ignored}))\n"


def _pattern(form: Form, kind: str) -> str:
    if form.literal:
        any_case = ", any_case=True" * form.literal.ignore_case
        return f"_Literal({kind}, {form.literal.text!r}{any_case})"
    sources = form.source, spell_roughly(form.initials), spell_roughly(form.alphabet)
    return f"_Pattern({kind}, {', '.join(map(_raw, sources))})"


def _raw(regex: str) -> str:
    """A raw string. In the printable source of a regex, a quote may be escaped."""
    if '"' in regex and "'" not in regex:
        return f"r'{regex}'"
    return 'r"' + regex.replace('"', '\\"') + '"'

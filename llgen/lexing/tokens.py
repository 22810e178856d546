"""The plan of a grammar's scanner."""

from dataclasses import dataclass

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.model import END, Grammar
from llgen.grammar.patterns import Either, Text
from llgen.lexing.forms import Form
from llgen.lexing.reading import PatternError, Reader
from llgen.lexing.regexes import widths
from llgen.lexing.vocabulary import Vocabulary


@dataclass(frozen=True)
class Scanner:
    """`forms` is in the order that settles ties."""

    vocabulary: Vocabulary
    diagnostics: tuple[Diagnostic, ...]
    forms: tuple[Form, ...]
    ignored: tuple[int, ...]


def plan_scanner(grammar: Grammar) -> Scanner:
    names = (END, "$bad", *(token.name for token in grammar.tokens))
    masks = {t.name: 4 << index for index, t in enumerate(grammar.tokens)}
    forms, found = [], []
    for kind, token in enumerate(grammar.tokens, 2):
        if (pattern := token.pattern) is None:
            continue
        reader = Reader(f"g{kind}_")
        try:
            for part in pattern.options if isinstance(pattern, Either) else [pattern]:
                node = reader.read(part)
                if widths(node)[0] == 0:
                    message = f"{token.name} can match the empty string"
                    found.append(error(Code.EMPTY_TOKEN, message, token.span))
                    break
                literal = part if isinstance(part, Text) else None
                forms.append(Form(kind, token, node, literal))
        except PatternError as fault:
            found.append(error(Code.BAD_PATTERN, str(fault), token.span))
    forms.sort(key=lambda f: (-f.token.priority, not isinstance(f.token.pattern, Text)))
    ignored = tuple(k for k, t in enumerate(grammar.tokens, 2) if t.ignored)
    return Scanner(Vocabulary(names, masks), tuple(found), tuple(forms), ignored)

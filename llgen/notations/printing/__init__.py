"""Prints a grammar in any notation, from the model alone."""

from llgen.grammar.diagnostics import Diagnostic
from llgen.grammar.model import Grammar
from llgen.notations.printing.directives import directive_lines, token_lines
from llgen.notations.printing.losses import losses
from llgen.notations.printing.rules import rule_lines
from llgen.notations.printing.spelling import Spelling


def print_grammar(
    grammar: Grammar, notation: str
) -> tuple[str, tuple[Diagnostic, ...]]:
    """Text that reads back as the same language, and what the notation cannot express."""
    spelling = Spelling(grammar, notation)
    sections = (
        directive_lines(grammar, spelling),
        rule_lines(grammar, spelling),
        token_lines(grammar, spelling),
    )
    text = "\n\n".join("\n".join(lines) for lines in sections if lines)
    return text + "\n", tuple(losses(grammar, spelling))

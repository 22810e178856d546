"""Reports the rules that a standard defines only in words."""

from collections.abc import Sequence

from llgen.grammar.codes import Code
from llgen.grammar.wording import operand
from llgen.notations.assembly.definitions import Definitions, needed_by
from llgen.notations.reading.faults import Faults


def report_prose(
    definitions: Definitions, roots: Sequence[str], faults: Faults
) -> None:
    """An error where the parser needs a pattern. A rule with only a comment is empty.

    `roots` are the start rules and the ignored tokens.
    """
    in_words = [
        each for each in definitions.values() if each.prose and not each.imported
    ]
    if not in_words:
        return
    needed = set(needed_by(roots, definitions))
    tokens = (n for n, each in definitions.items() if each.is_token and n in needed)
    in_tokens = set(needed_by(tokens, definitions))
    for each in in_words:
        assert each.prose is not None
        name = operand(each.name.text)
        advice = f"say what it matches: %token {name} /.../"
        if each.name.text in in_tokens:
            message = f"{name} is defined only in words"
            faults.error(Code.UNDEFINED, message, each.prose, advice)
        elif each.is_token or each.body is None:
            message = f"{name} is defined only in words, but no start rule needs it"
            faults.warning(Code.UNDEFINED, message, each.prose, advice)
        elif len(each.body.options) == 1:
            message = f"{name} is only a comment, so it matches the empty string"
            advice += "; if it is meant to be empty, write ε"
            faults.warning(Code.UNDEFINED, message, each.prose, advice)

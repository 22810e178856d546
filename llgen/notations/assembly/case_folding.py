"""The option `ignore_case`: every token matches in any case, and keeps its name."""

from dataclasses import replace

from llgen.grammar.model import TokenDefinition
from llgen.grammar.patterns import Characters, Pattern, Regex, Text, with_parts
from llgen.regex import charsets


def in_any_case(token: TokenDefinition) -> TokenDefinition:
    trial = token.trial and replace(token.trial, pattern=_folded(token.trial.pattern))
    return replace(token, pattern=token.pattern and _folded(token.pattern), trial=trial)


def _folded(pattern: Pattern) -> Pattern:
    match pattern:
        case Text(text):
            return Text(text, ignore_case=text.lower() != text.upper())
        case Regex(source, flags):
            return Regex(source, "".join(sorted({*flags, "i"})))
        case Characters(ranges):
            spelled = charsets.spell(ranges)
            return Characters(charsets.ignoring_case(ranges, spelled, "i"))
    return with_parts(pattern, _folded)

"""Literals that look like something else: `"[0-9]+"`, `"IDENT"`, `"ε"`. Each matches its text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.patterns import Text
from llgen.grammar.wording import listed
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.missing.guesses import is_quoted, uses
from llgen.notations.assembly.missing.usual_tokens import (
    Usual,
    excepted_characters,
    usual_token,
)
from llgen.notations.reading.literals import with_escaped_slashes
from llgen.notations.reading.syntax import Definition, Inline, names

_RANGE = r"(?:[a-y]-[b-z]|[A-Y]-[B-Z]|[01]-[79]|[0-8a-yA-Y]\.\.\.?[1-9b-zB-Z])"
_RANGES = re.compile(rf"{_RANGE}(?:\|?{_RANGE})*_?")
_HEX_RANGE = re.compile(r"\\x\w\w-\\x\w\w|\\u\w{4}-\\u\w{4}")
_PATTERN = re.compile(
    rf"\[[^\]\s]*{_RANGE}[^\]\s]*\]|\[\^[^\]]+\]|\\[dws][*+]|\A\\d\Z|(?:\A|(?<=.))\.[*+]\??(?=.)|\A\.\+\Z"
)
_EMPTY = ("ε", "ϵ", "λ", "epsilon", "empty")
# The name of a token, a sample of one, or a few words that describe one.
_NO_KEYWORD = re.compile(
    r"(?i)(?-i:LITERAL|EOF)|1234?5?|ident(?:ifier)?|\w+[ _-]?literal|(?:any|all)[ _]\w.*"
    r"|(?:[\w-]+ )+(?:characters?|chars?|letters?|digits?)(?: \w.*)?"
)
_OTHER_ESCAPES = {
    r"\'": '"\'"',
    **{
        rf"\{letter}": f"#x{code:X}"
        for letter, code in zip("0abves", b"\0\a\b\v\x1b ", strict=True)
    },
}
_ESCAPES_RULE = re.compile(r"(?i)(?<!un)(?<!d)esc")
_SPACE_RULE = re.compile(
    r"(?i)space|blank|white|indent|sep|gap|pad|char|ws|\A_*(?:s|sp|spc|w)?\Z"
)
_PADDED = re.compile(r" [<>=+*/]{1,2}|[<>=+*/]{1,2} | \\\S ")


def suspect_literals(definitions: Definitions) -> Iterator[Diagnostic]:
    """One warning for each kind: patterns, ε, pieces of grammar, stray spaces, escapes."""
    literals = [
        (rule, each)
        for rule, each in uses(definitions)
        if isinstance(each, Inline)
        and isinstance(each.pattern, Text)
        and is_quoted(each)
        and each.text not in definitions
    ]
    yield from _patterns(literals)
    kinds = _as_empty, _as_blank, _as_grammar, _as_padded, _as_control, _as_escape
    for find in kinds:
        found = (find(each, rule, definitions) for rule, each in literals)
        yield from islice(filter(None, found), 1)


def _patterns(literals: Sequence[tuple[Definition, Inline]]) -> Iterator[Diagnostic]:
    """Each suspect has the source of its likely pattern, or "" if there is no telling."""
    patterns: dict[str, tuple[Inline, str]] = {}
    single_quoted = [each for _, each in literals if each.span.text[0] == "'"]
    has_others = any(each.span.text[0] == '"' for _, each in literals)
    keywords = {each.span.text[1:-1] for _, each in literals if len(each.span.text) > 3}
    keywords -= {word for word in keywords if word.isupper() and _is_token_name(word)}
    is_lower_case = sum(map(str.islower, keywords)) >= sum(map(str.isupper, keywords))
    capitalised = [word for word in keywords if word.istitle() and word.isalpha()]
    for rule, each in literals:
        text = each.span.text[1:-1]
        is_odd_case = is_lower_case if text.isupper() else capitalised == [text]
        stands_out = is_odd_case and len(text) > 2
        is_wildcard = text == ".*" and _is_alternative(each, rule)  # unlike an import's
        if source := text if is_wildcard else _as_pattern(text):
            patterns.setdefault(each.text, (each, source))
        elif _NO_KEYWORD.fullmatch(text) or (stands_out and _is_token_name(text)):
            patterns.setdefault(each.text, (each, _usual_pattern(text)))
        elif has_others and single_quoted == [each] and text == ".":
            patterns[each.text] = each, ""  # its quotes are not the grammar's own
    if patterns:
        found = [each for each, _ in patterns.values()]
        shown = listed(each.span.text for each in found)
        message = f"{shown} {'is' if len(found) == 1 else 'are'} read as plain text, not as a pattern"
        advice = "write a class such as [a-z], or a /pattern/, without the quotes"
        lines = (
            f"%token {name} /{source}/"
            for name, (_, source) in patterns.items()
            if source
        )
        told = warning(Code.SYNTAX, message, found[0].span, advice)
        yield replace(told, additions=tuple(lines))


def _is_token_name(word: str) -> bool:
    is_usual = usual_token(word) is not None and word.upper() != "VAR"  # a keyword
    return is_usual or word in (
        "LITERAL",
        "EOF",
        "INDENT",
        "DEDENT",
    )


def _usual_pattern(name: str) -> str:
    kind = usual_token(name) if excepted_characters(name) == "" else None
    return "" if kind in (None, Usual.BOOLEAN) else kind.value[1:-1]


def _is_alternative(literal: Inline, rule: Definition) -> bool:
    return rule.body is not None and any(
        len(o.items) == 1 and o.items[0] is literal for o in rule.body.options
    )


def _as_empty(literal: Inline, rule: Definition, _: Definitions) -> Diagnostic | None:
    if literal.span.text[1:-1] not in _EMPTY or not _is_alternative(literal, rule):
        return None
    if literal.span.text[1:-1] == "empty" and not names(rule.body):
        return None  # one of a list of keywords
    message = f"{literal.span.text} is read as a terminal"
    advice = "for the empty string, write ε without quotes"
    return warning(Code.SYNTAX, message, literal.span, advice)


def _as_blank(literal: Inline, rule: Definition, _: Definitions) -> Diagnostic | None:
    """`list ::= item list | " "` means nothing by its space, unlike a list of characters."""
    options = rule.body.options if rule.body and literal.pattern == Text(" ") else ()
    if len(options) < 2 or not _is_alternative(literal, rule):
        return None
    is_list = rule.name.text in names(rule.body)
    is_pair = len(options) == 2 and any(len(each.items) > 2 for each in options)
    if not (is_pair or is_list) or _SPACE_RULE.search(rule.name.text):
        return None
    message = f"{literal.span.text} is read as a space that the input must have"
    advice = 'for the empty string, write ""'
    return warning(Code.SYNTAX, message, literal.span, advice)


def _as_grammar(
    literal: Inline, _: Definition, definitions: Definitions
) -> Diagnostic | None:
    """A quote too many or too few leaves grammar inside a literal: `"a | "`, `", name, "`."""
    text = literal.span.text[1:-1]
    if text.isalnum():
        return None
    words = re.findall(r"[\w-]{2,}", text)
    heads = [definitions[word].name.span.text for word in words if word in definitions]
    has_only_names = 0 < len(heads) == len(words)
    is_inside_out = re.fullmatch(r"[\s,].*[\s,]", text) and not text.strip().isalpha()
    has_angled_name = any(name[0] == "<" and name in text for name in heads)
    has_bar = re.search(r"\S \| |\A \| \S", text)
    is_quoted_twice = re.fullmatch(r"""(['"]).+\1""", text) and len(set(text)) > 1
    if not (
        has_bar
        or is_quoted_twice
        or (has_only_names and (is_inside_out or has_angled_name))
    ):
        return None
    message = f"{literal.span.text[:60]} is read as one literal"
    advice = (
        "if it holds rules or alternatives, close the quotes before them;"
        " a quote that is a terminal needs quotes of its own: '\"'"
    )
    return warning(Code.SYNTAX, message, literal.span, advice)


def _as_padded(literal: Inline, _: Definition, __: Definitions) -> Diagnostic | None:
    """`"<= "` needs its space, and keeps llgen from skipping any other."""
    if not _PADDED.fullmatch(literal.span.text[1:-1]):
        return None
    message = f"{literal.span.text} is read with its space"
    return warning(
        Code.SYNTAX, message, literal.span, "take the space out, if it is a typo"
    )


def _as_control(literal: Inline, rule: Definition, _: Definitions) -> Diagnostic | None:
    """A rule that lists escapes means two characters by `"\\n"`."""
    text = literal.span.text[1:-1]
    is_control = text in (r"\n", r"\t", r"\r") and literal.pattern != Text(text)
    if not (is_control and _ESCAPES_RULE.search(rule.name.text)):
        return None
    message = f"{literal.span.text} is read as one control character"
    advice = f'for a backslash and a letter, write "\\{text}"'
    return warning(Code.SYNTAX, message, literal.span, advice)


def _as_escape(literal: Inline, rule: Definition, _: Definitions) -> Diagnostic | None:
    """Any other rule means one character by `"\\b"`, as does one that escapes its quote."""
    text = literal.span.text[1:-1]
    is_unknown = text in _OTHER_ESCAPES and literal.pattern == Text(text)
    lists_escapes = _ESCAPES_RULE.search(rule.name.text) and r'"\""' not in rule.text
    if not is_unknown or lists_escapes:
        return None
    message = f"{literal.span.text} is read as two characters"
    advice = f"for the one that it stands for elsewhere, write {_OTHER_ESCAPES[text]}"
    return warning(Code.SYNTAX, message, literal.span, advice)


def _as_pattern(text: str) -> str | None:
    rises = all(each[0] < each[-1] for each in re.findall(_RANGE, text))  # unlike "O-O"
    if (rises and _RANGES.fullmatch(text)) or _HEX_RANGE.fullmatch(text):
        return f"[{re.sub(r'[.]+', '-', text).replace('|', '')}]"
    if not _PATTERN.search(text):
        return None
    if len(text) > 2 and text[0] == text[-1] == "/":
        text = text[1:-1]
    return with_escaped_slashes(text.removeprefix("^").removesuffix("$"))

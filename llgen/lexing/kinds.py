"""Numbers the kinds of token, and finds the forms of each."""

from dataclasses import dataclass, replace

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error
from llgen.grammar.graphs import bits
from llgen.grammar.model import END, Grammar, Origin, TokenDefinition, TokenOrder
from llgen.grammar.patterns import Characters, Text
from llgen.lexing.composition import read_forms, read_tried
from llgen.lexing.forms import Form
from llgen.regex import charsets
from llgen.regex.parsing import PatternError, PatternTooLarge
from llgen.regex.regexes import Atom, Loop, one_of, size, widths

_MAX_PARTS = 300_000  # in all the patterns together


@dataclass(frozen=True)
class Kinds:
    """`forms` is in the order of trial, or else that resolves ties. `masks` has every token."""

    names: tuple[str, ...]
    masks: dict[str, int]
    forms: tuple[Form, ...]
    diagnostics: tuple[Diagnostic, ...]


def number_kinds(grammar: Grammar) -> Kinds:
    """A kind for each token, but for one-character terminals a kind for each piece."""
    own, diagnostics = _read_all(grammar)
    characters = [forms[0] for forms in own.values() if is_character(forms)]
    pieces = _cut(characters) if grammar.token_order is TokenOrder.LONGEST else {}
    names, forms = [END, "$bad"], []
    masks = dict.fromkeys(grammar.token, 0)
    for token in grammar.tokens:
        whole = [_Piece(token.name, (token.name,), own[token.name])]
        for piece in pieces.get(token.name, whole):
            forms += [replace(form, kind=len(names)) for form in piece.forms]
            for owner in piece.owners:
                masks[owner] |= 1 << len(names)
            names.append(piece.name)
    if grammar.token_order is TokenOrder.AS_DEFINED:
        forms.sort(key=_antlr_order)
    else:
        forms.sort(
            key=(
                _trial_order
                if grammar.token_order is TokenOrder.FIRST_MATCH
                else tie_order
            )
        )
    return Kinds(tuple(names), masks, tuple(forms), tuple(diagnostics))


def tie_order(form: Form) -> tuple[int, bool]:
    """Of equally long matches the least wins, and of those the earlier definition."""
    return -form.token.priority, not isinstance(form.token.pattern, Text)


def _antlr_order(form: Form) -> tuple[int, bool]:
    """Only a literal that stands in a rule comes before an earlier definition."""
    return (
        -form.token.priority,
        form.token.origin is not Origin.INLINE or form.token.ignored,
    )


def _trial_order(form: Form) -> int:
    return form.token.trial.rank if form.token.trial else -1


def _read_all(grammar: Grammar) -> tuple[dict[str, list[Form]], list[Diagnostic]]:
    own: dict[str, list[Form]] = {token.name: [] for token in grammar.tokens}
    found, parts = [], 0
    for index, token in enumerate(grammar.tokens):
        if token.pattern is None:
            continue
        try:
            if token.trial:
                forms = [read_tried(index, token, token.trial.pattern)]
            elif grammar.token_order is TokenOrder.AS_DEFINED:
                from llgen.lexing.antlr_order import read_as_antlr

                forms = read_as_antlr(index, token, token.pattern)
            else:
                forms = read_forms(index, token, token.pattern)
        except PatternError as fault:
            code = (
                Code.LIMIT if isinstance(fault, PatternTooLarge) else Code.BAD_PATTERN
            )
            message = f"the pattern of {_brief(token)} cannot be used: {fault}"
            found.append(error(code, message, token.span))
            continue
        parts += sum(size(form.node) for form in forms)
        if parts > _MAX_PARTS:
            message = f"the tokens up to here have more than {_MAX_PARTS:,} parts"
            found.append(error(Code.LIMIT, message, token.span))
            break
        # ANTLR lets it be, and a token with no text can still change the mode.
        may_be_empty = grammar.token_order is TokenOrder.AS_DEFINED or token.commands
        if not may_be_empty and any(widths(form.node)[0] == 0 for form in forms):
            message = f"{_brief(token)} can match the empty string"
            fix = "make it take at least one character, such as with + in place of *"
            fix += "" if token.ignored else ", and put ? after it in the rules"
            found.append(error(Code.EMPTY_TOKEN, message, token.span, fix))
        elif token.ignored and grammar.indent:
            own[token.name] = list(map(_within_line, forms))
        else:
            own[token.name] = forms
    return own, found


def _brief(token: TokenDefinition) -> str:
    return token.name if len(token.name) < 60 else token.name[:50] + "..."


def _within_line(form: Form) -> Form:
    """Under %indent, ignored white space leaves the line ends to the newline token."""
    node = form.node
    atom = node.body if isinstance(node, Loop) else node
    if not isinstance(atom, Atom) or not intervals.contains(atom.chars, "\n"):
        return form
    rest = intervals.difference(atom.chars, intervals.of("\n"))
    if not rest:
        return form
    plain = Atom(rest, r"[^\S\n]") if atom.source == r"\s" and not atom.flags else None
    atom = plain or one_of(rest)
    return replace(
        form, node=replace(node, body=atom) if isinstance(node, Loop) else atom
    )


@dataclass(frozen=True)
class _Piece:
    """A kind, and the terminals that take it."""

    name: str
    owners: tuple[str, ...]
    forms: list[Form]


def is_character(forms: list[Form]) -> bool:
    """Whether these are the forms of a class or character that stands in a rule."""
    return (
        len(forms) == 1
        and isinstance(forms[0].node, Atom)
        and isinstance(forms[0].token.pattern, Characters | Text)
        and forms[0].token.origin is Origin.INLINE
        and not forms[0].token.ignored
    )


def _cut(forms: list[Form]) -> dict[str, list[_Piece]]:
    """Disjoint pieces of one-character forms, each listed under one of its owners."""
    pieces: dict[str, list[_Piece]] = {f.token.name: [] for f in forms if f.initials}
    for mask, chars in intervals.partition([form.initials for form in forms]).items():
        if not (owners := [forms[index] for index in bits(mask)]):
            continue
        form = min(owners, key=lambda f: (f.initials != chars, not f.literal))
        name = form.token.name
        if form.initials != chars:
            form = replace(form, node=one_of(chars), literal=None)
            if len(owners) > 1:
                spelled = charsets.spell(chars)
                name = spelled if spelled.startswith("[") else f"[{spelled}]"
                while name in pieces:
                    name += "'"
        piece = _Piece(name, tuple(owner.token.name for owner in owners), [form])
        pieces[form.token.name].append(piece)
    return pieces

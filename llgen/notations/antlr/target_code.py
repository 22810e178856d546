"""What becomes of code in a target language: it is skipped, or else it is an error."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.source import Span
from llgen.notations.antlr.code_tokens import (
    CodeToken,
    Function,
    code_tokens,
    split_functions,
)
from llgen.notations.antlr.effects import Effect, Effects, Risk, worst
from llgen.notations.antlr.files import ARGUMENTS, File, TargetCode
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.reading.faults import Faults

_MOST_LISTED = 10
_NOT_RUN = "in a target language, which llgen does not run"
_ON_THE_TREE = "do its work on the tree, with a Visitor or a Transformer"
_IN_ACTION = (
    "take it out, and say it in the grammar: write the tokens and rules that it reads"
    " into the alternative, and change modes or types with lexer commands; check a"
    " value on the tree, with a Visitor"
)
_CONDITION = '&{ self.peek().text == "get" }'
_IN_PARSER = (
    "write it in Python, as a condition at the start of its alternative, which llgen"
    f" reads in a .g4 file too: {_CONDITION}\nself.peek(1) is _input.LT(2), and"
    " self.peek(-1) is the token before"
)
_IN_LEXER = (
    "take it out, and test the token with a condition in the rule that uses it:"
    f" {_CONDITION}\nor use a command such as pushMode or type; or, after"
    " `llgen rewrite --to llg`, a lookaround such as /(?<!\\w)/, or %indent"
)
_IN_SUPERCLASS = (
    "take the option out, and write each predicate that calls the class as a condition"
    f" in Python: {_CONDITION}"
)


class _Piece(NamedTuple):
    """Code with its tokens. If it is a block such as `@members`, they leave out `functions`."""

    code: TargetCode
    in_lexer: bool
    tokens: Sequence[CodeToken]
    functions: Sequence[Function] | None = None


def check_target_code(parser: File, lexer: File, faults: Faults) -> None:
    """An error at each place that is known to affect the parse, or one warning for all."""
    files = [parser] if parser is lexer else [parser, lexer]
    for base in (f.settings["superClass"] for f in files if "superClass" in f.settings):
        message = f"the superClass {base.text} is code that llgen does not run"
        faults.error(Code.UNSUPPORTED, message, base, _IN_SUPERCLASS)
    pieces = [piece for file in files for piece in _pieces(file)]
    skipped: dict[Span, Effect] = {}
    for piece, effect in _effects(files, pieces):
        if refusal := _refusal(piece, effect):
            faults.error(Code.UNSUPPORTED, refusal[0], piece.code.span, refusal[1])
        elif effect.risk > Risk.HARMLESS or _is_worth_telling(piece):
            earlier = skipped.get(piece.code.span, Effect())
            skipped[piece.code.span] = worst([earlier, effect])
    if skipped and not faults.errors:
        faults.add(_warning(skipped))


def _pieces(file: File) -> Iterator[_Piece]:
    """A combined grammar gives a block such as `@members` to its parser and its lexer."""
    for code in file.code:
        tokens = code_tokens(code.span.text[1:-1])
        if not code.name.startswith("@"):  # a rule's `catch` or `finally`
            yield _Piece(code, False, tokens)
            continue
        functions, outside = split_functions(tokens)
        scope, is_scoped, _ = code.name[1:].partition("::")
        side = scope.strip() if is_scoped else file.kind
        if side != "lexer":
            yield _Piece(code, False, outside, functions)
        if side != "parser":
            yield _Piece(code, True, outside, functions)
    for rule in file.rules:
        for code in rule.code:
            tokens = code_tokens(code.span.text[1:-1])
            yield _Piece(code, is_token_name(rule.name.text), tokens)


def _effects(
    files: list[File], pieces: list[_Piece]
) -> Iterator[tuple[_Piece, Effect]]:
    names = [rule.name.text for file in files for rule in file.rules]
    rules = {name for name in names if not is_token_name(name)}
    tokens = {*filter(is_token_name, names)}
    tokens.update(label for file in files for label in file.token_labels)
    for in_lexer in (False, True):
        own = [piece for piece in pieces if piece.in_lexer == in_lexer]
        functions = (each for piece in own for each in piece.functions or ())
        effects = Effects(rules, tokens, functions, in_lexer=in_lexer)
        for piece in own:
            if piece.functions is not None:
                yield piece, effects.of_declarations(piece.functions, piece.tokens)
            elif piece.code.name == ARGUMENTS:
                yield piece, effects.of(piece.tokens)
            else:
                yield piece, effects.of_action(piece.tokens)


def _refusal(piece: _Piece, effect: Effect) -> tuple[str, str] | None:
    """The message and the help, if the code cannot be skipped."""
    if piece.code.is_predicate:
        advice = _IN_LEXER if piece.in_lexer else _IN_PARSER
        return f"this predicate is {_NOT_RUN}", advice
    # Hardly any action stands in a lexer rule but to change the token.
    if piece.in_lexer and piece.functions is None and effect.risk > Risk.HARMLESS:
        message = f"this lexer action may change the token, by {effect.cause}, but is"
        return f"{message} {_NOT_RUN}", _IN_LEXER
    if effect.risk is Risk.STEERS:
        message = f"this action can change the parse, by {effect.cause}, but is"
        return f"{message} {_NOT_RUN}", _IN_LEXER if piece.in_lexer else _IN_ACTION
    return None


def _is_worth_telling(piece: _Piece) -> bool:
    return bool(piece.tokens or piece.functions) and piece.code.name != ARGUMENTS


def _warning(skipped: dict[Span, Effect]) -> Diagnostic:
    """It stands at the first action that is not known to be harmless, if there is one."""
    places = sorted(skipped, key=lambda span: (span.source.name, span.start))
    unknown = [span for span in places if skipped[span].risk is Risk.UNKNOWN]
    more = len(places) - 1
    subject = f"this action and {more} more are" if more else "this action is"
    if not unknown:
        message = f"{subject} skipped: llgen runs no code in a target language"
        return warning(Code.UNSUPPORTED, message, places[0], _ON_THE_TREE)
    message = (
        f"{subject} skipped, and llgen cannot tell whether"
        f" {skipped[unknown[0]].cause} changes the parse"
    )
    notes = [
        "if such code takes or changes tokens, or refuses a text, this parser accepts"
        " other texts or builds other trees than ANTLR's"
    ]
    notes += (
        f"the same goes for {skipped[span].cause}, at"
        f" {PurePath(span.source.name).name}:{span.line}"
        for span in unknown[1:_MOST_LISTED]
    )
    if len(unknown) > _MOST_LISTED:
        notes.append(f"and {len(unknown) - _MOST_LISTED} more like these")
    advice = f"if it only uses what was parsed, {_ON_THE_TREE}; then take it out"
    found = warning(Code.UNSUPPORTED, message, unknown[0], advice)
    return replace(found, notes=tuple(notes))

"""Gathers the lines that a BNF or EBNF file lacks into one block, and tries it.

Some diagnostics come with `additions`, such as `%token IDENT /.../` for an undefined name.
The file is read again with them, which may call for more: once `letter` has a pattern,
`name ::= letter+` is seen to be a word. What the user gets is the whole block, and the
faults that are left once it is pasted.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, has_errors
from llgen.grammar.model import Grammar
from llgen.grammar.source import Span

Check = Callable[[Grammar], Sequence[Diagnostic]]

_CONTEXTUAL = "%contextual"
_MOST_ROUNDS = 4
_MOST_TRIALS = 40  # readings of the file
# Faults of the rules themselves, which a new line can bring to light but not cause.
_OF_THE_RULES = (Code.UNDEFINED, Code.CYCLE, Code.NULLABLE_LOOP, Code.UNPRODUCTIVE)
_ONE_NAME = re.compile(r"%token (<[^<>]+>|\S+)")


def with_tried_lines(
    grammar: Grammar, found: Sequence[Diagnostic], check_tokens: Check, check: Check
) -> list[Diagnostic]:
    """`found`, with the block as the help of the first diagnostic that asked for a line.

    `check_tokens` finds every fault but the conflicts, and `check` finds them all.
    """
    trial = _Search(grammar, found, check_tokens).best()
    asking = [d for d in found if not set(d.additions).isdisjoint(trial.lines)]
    if not asking:
        return list(map(_without_lines, found))
    others = [_without_lines(each) for each in found if each not in asking]
    if has_errors(found):
        left = [d for d in check(trial.grammar) if not _is_in_block(d, grammar)]
        if any(
            each.code is Code.UNQUOTED and each.severity == "note" for each in asking
        ):
            left = [d for d in left if (d.code, d.severity) != (Code.UNQUOTED, "note")]
        errors = [each for each in found if each.severity == "error"]
        if not has_errors([*asking, *left]):  # the block mends even these
            asking.append(errors[0])
        others = [replace(_without_lines(d), span=_placed(d, grammar)) for d in left]
    else:
        stay = {each.message for each in trial.faults}
        others = [
            d for d in others if d.code is not Code.TOKEN_OVERLAP or d.message in stay
        ]
    lead = min(asking, key=lambda d: ("error", "warning", "note").index(d.severity))
    pointer = f"the lines in the help for line {lead.line} mend this too"
    return [
        replace(lead, help=_advice(lead, trial.lines), additions=trial.lines),
        *(replace(d, help=pointer, additions=()) for d in asking if d is not lead),
        *others,
    ]


def _without_lines(diagnostic: Diagnostic) -> Diagnostic:
    """One whose lines are not in the block, so that its help must not offer them."""
    if diagnostic.code is Code.SPLIT_WORD and diagnostic.additions:
        advice = (
            "a %token line that names these rules brings other faults;"
            " see whether some text fits two of them"
        )
        return replace(diagnostic, help=advice, additions=())
    return replace(diagnostic, additions=())


@dataclass(frozen=True)
class _Trial:
    lines: tuple[str, ...]
    grammar: Grammar
    faults: Sequence[Diagnostic]


class _Search:
    def __init__(
        self, grammar: Grammar, found: Sequence[Diagnostic], check: Check
    ) -> None:
        self._grammar = grammar
        self._found = found
        self._check = check
        self._known = {(each.code, each.span.start) for each in found}
        self._trials = 0

    def best(self) -> _Trial:
        """Takes each round's lines together if it can, and else each one that does no harm."""
        best = _Trial((), self._grammar, self._found)
        seen: set[str] = set()
        for _ in range(_MOST_ROUNDS):
            asked = (line for each in best.faults for line in each.additions)
            new = [line for line in dict.fromkeys(asked) if line not in seen]
            if any(line.startswith("%start") for line in seen):
                new = [line for line in new if not line.startswith("%start")]
            seen.update(new)
            if not new:
                break
            whole = self._tried(*best.lines, *new)
            if whole := whole or self._tried(*best.lines, *new, _CONTEXTUAL):
                best = whole
                continue
            for line in (*new, *new):  # one may need another that comes later
                if line not in best.lines:
                    best = self._tried(*best.lines, line) or best
        if _CONTEXTUAL in best.lines[:-1]:  # a later round may have made it needless
            best = self._tried(*(x for x in best.lines if x != _CONTEXTUAL)) or best
        return best

    def _tried(self, *lines: str) -> _Trial | None:
        """None if the lines bring a fault of their own, or define a token that is not used."""
        self._trials += 1
        if self._trials > _MOST_TRIALS or self._grammar.with_lines is None:
            return None
        try:
            grammar = self._grammar.with_lines(_joined(lines))
        except GrammarError:
            return None
        faults = self._check(grammar)
        for each in faults:
            is_grave = each.severity == "error" or each.code is Code.SHADOWED_TOKEN
            is_idle = each.code is Code.UNREACHABLE and _is_in_block(
                each, self._grammar
            )
            is_new = (each.code, each.span.start) not in self._known
            is_caused = each.code not in _OF_THE_RULES or _is_in_block(
                each, self._grammar
            )
            if is_idle or (is_grave and is_new and is_caused):
                return None
        return _Trial(lines, grammar, faults)


def _joined(lines: Sequence[str]) -> list[str]:
    """The lines as they are printed: one `%token` line names all the rules that are words."""
    words = [found[1] for line in lines if (found := _ONE_NAME.fullmatch(line))]
    others = [line for line in dict.fromkeys(lines) if not _ONE_NAME.fullmatch(line)]
    joined = [*others, f"%token {' '.join(words)}"] if words else others
    order = {"%start": 0, "%token": 1}
    return sorted(joined, key=lambda line: order.get(line.split()[0], 2))


def _advice(lead: Diagnostic, lines: Sequence[str]) -> str:
    first, *more = block = _joined(lines)
    if not more and lead.code is Code.SPLIT_WORD:
        return f"add the line: {first}"
    has_guess = any(re.match(r"%token .* [/\"]", line) for line in block)
    remark = "; the patterns are the usual ones" * has_guess
    heading = f"add {'these lines' if more else 'this line'}{remark}:"
    return "\n  ".join((heading, *block))


def _is_in_block(diagnostic: Diagnostic, grammar: Grammar) -> bool:
    source = diagnostic.span.source
    is_own = source.name == grammar.source.name
    return is_own and diagnostic.span.start > len(grammar.source.text)


def _placed(diagnostic: Diagnostic, grammar: Grammar) -> Span:
    """Its place in the file as it is, without the block."""
    span = diagnostic.span
    is_own = span.source.text.startswith(grammar.source.text)
    return replace(span, source=grammar.source) if is_own else span

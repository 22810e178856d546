"""What to say of a file that was read in the wrong notation."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, error
from llgen.grammar.source import Source, Span
from llgen.notations.reading.syntax import Definition, Draft, names

_BAR = re.compile(r"\s\|\s")
_LONGEST_RETRY = 200_000  # characters


class _Foreign(NamedTuple):
    """`sign` is a pattern that gives the notation away."""

    name: str
    suffixes: tuple[str, ...]
    sign: str
    advice: str


_FROM_PEG = (
    'rewrite it as .llg with "|" for a choice, &( ) and !( ) for predicates, and a line'
    " %ordered; unlike a PEG, llgen goes back on a choice that fails later"
)
_FOREIGN = (
    _Foreign(
        "a yacc or Bison grammar",
        (".y", ".yy", ".ypp", ".yacc", ".bison", ".jison"),
        r"^%%[ \t]*+$(?=(?s:.{0,5000}?)^[ \t]*+[\w.-]++\s*+:(?![:=]))"
        r"|\$\$ *+= .{0,200}\}(?=(?:\s*+\|.*)*\s*+;)",
        "copy its rules into a .llg file without their actions and semicolons, with"
        " literals in double quotes; %left, %right, %nonassoc and %prec work as in yacc",
    ),
    _Foreign(
        "a parsing expression grammar (PEG)",
        (".peg", ".pegjs", ".peggy", ".pest", ".gram", ".leg"),
        r"^[ \t]*+[\w-]++\s{0,80}+(?:<-|←)\s|^\w++ *+= *+[_@$!]?\{ [^\n]* ~ "
        r"|^ *+\w*+ *+[=/] .*\b\w++:\w.*\{ *+return\b"
        r"|^\w++ *+= (?=.* / ).*\[\w-\w[^]\s]*+\][*+]",
        _FROM_PEG,
    ),
)


def explained(
    found: Sequence[Diagnostic],
    source: Source,
    others: Mapping[str, Callable[[], Draft]],
) -> Sequence[Diagnostic]:
    """A reader's diagnostics, given how to read the file in each other notation."""
    errors = [each for each in found if each.severity == "error"]
    if errors[0].code not in (Code.SYNTAX, Code.BAD_DIRECTIVE):
        return found
    found = [each for each in found if each.code is not Code.DIALECT]
    if foreign := _foreign(source):
        kind, sign = foreign
        message = f"this is {kind.name}, which llgen does not read"
        return [error(Code.UNSUPPORTED, message, sign or errors[0].span, kind.advice)]
    if len(source.text) > _LONGEST_RETRY:
        return found
    # BNF takes any sign for a terminal, so it is the last resort.
    for notation in sorted(others, key="bnf".__eq__):
        if _reads_cleanly(others[notation], notation):
            advice = f"the file reads without fault with --notation {notation}"
            helps = "\n".join(filter(None, (errors[0].help, advice)))
            return [replace(d, help=helps) if d is errors[0] else d for d in found]
    return found


def is_foreign(source: Source) -> bool:
    """Whether the file is for a tool whose notation llgen does not read."""
    return _foreign(source) is not None


def _foreign(source: Source) -> tuple[_Foreign, Span | None] | None:
    suffix = PurePath(source.name).suffix.lower()
    for foreign in _FOREIGN:
        sign = re.search(foreign.sign, source.text, re.MULTILINE)
        if sign and sign[0].rstrip().endswith(("<-", "←")) and _BAR.search(source.text):
            continue  # BNF with this arrow; a PEG has "/" between its alternatives
        if sign or suffix in foreign.suffixes:
            return foreign, sign and Span(source, *sign.span())
    return None


def _reads_cleanly(read: Callable[[], Draft], notation: str) -> bool:
    """Whether that reading has nothing to warn of, and mostly uses what it defines."""
    try:
        draft = read()
    except GrammarError:
        return False
    rules = [each for each in draft.statements if isinstance(each, Definition)]
    used = {name for rule in rules for name in names(rule.body)}
    undefined = used - {rule.name.text for rule in rules}
    if (
        notation == "bnf"
        and rules
        and re.match(r"[^<]*?(?<![:-])=(?!>)", rules[0].text)
    ):
        return False  # EBNF with a typo
    return (
        bool(rules)
        and all(each.severity == "note" for each in draft.diagnostics)
        and (notation == "pgen" or 2 * len(undefined) <= len(used))
    )

"""Rule heads that lectures do not write: `long name ::=`, `name =`, `name :`, `name <-`."""

import re
from collections import Counter
from dataclasses import dataclass

from llgen.notations.bnf.heads import ARROW, WORD
from llgen.notations.reading.lexemes import BLANK

# `< name >` has spaces inside its brackets.
SPACED_ANGLED = r"<[ ]\w[^<>|\"'\n]{0,80}(?<=[ ])>"
_HEAD = re.compile(
    rf"""
    (?P<indent>{BLANK}*+)
    (?P<head> <[^\s<>|=][^<>|\n]{{0,200}}+> | {SPACED_ANGLED}
            | (?P<words>(?!\d){WORD}(?:[ ]{WORD}){{0,7}}) )
    {BLANK}*+ (?:\n{BLANK}*+)? (?P<definer> ::[ ]?= | := | =(?![=>]) | :(?![:=]) | <- | ← )
    """,
    re.VERBOSE,
)
_LITERALS_AND_COMMENTS = re.compile(
    r""" "[^"\n]*+" | '[^'\n]*+' | /\*(?s:.*?)(?:\*/|\Z) | \(\*\s(?s:.*?)(?:\*\)|\Z)
       | (?<!\S)(?:\#|//|--\s)[^\n]*+ """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Definers:
    """The sign with which a file defines most rules, and the column where those begin."""

    main: str
    margin: int
    has_arrows: bool  # outside literals and comments

    def head_at(self, text: str, position: int, mixed: bool) -> re.Match[str] | None:
        """The head at the start of a line, with the groups `head` and `definer`.

        In a `mixed` file, where a bare `=` is no likely terminal, it defines rules too.
        """
        found = _HEAD.match(text, position)
        if found is None:
            return None
        definer, words = _spelled(found), (found["words"] or "").split()
        at_margin = len(found["indent"]) <= self.margin
        if len(words) > 1:
            is_name = max(map(len, words)) > 2 and not _goes_on(text, position)
            is_free = at_margin or _line_above(text, position).endswith(";")
            fits = definer == self.main != ":" and is_free and is_name
        elif definer == self.main:
            fits = at_margin or mixed or not words or definer != "="
        else:
            is_other_sign = definer in ("::=", ":=") or (definer == "=" and mixed)
            fits = is_other_sign and at_margin and not _goes_on(text, position)
        return found if fits else None


def survey(text: str) -> Definers:
    """Arrows win, unless plainly more rules have another sign."""
    bare = _LITERALS_AND_COMMENTS.sub(
        lambda each: '"' + "\n" * each[0].count("\n"), text
    )
    arrows = len(re.findall(rf"^.*?(?:{ARROW})", bare, re.VERBOSE | re.MULTILINE))
    starts = (line.start() for line in re.finditer("^(?=.)", bare, re.MULTILINE))
    heads = [found for start in starts if (found := _HEAD.match(bare, start))]
    counts = Counter(map(_spelled, heads))
    main = "::="
    if counts["="] > arrows:
        main = "="
    elif counts["<-"] > arrows + counts["="] and " / " not in bare:  # that is a PEG
        main = "<-"
    elif counts[":"] > 3 * (arrows + counts["="]):
        main = ":"
    indents = (len(each["indent"]) for each in heads if _spelled(each) == main)
    return Definers(main, min(indents, default=0), arrows > 0)


def _spelled(head: re.Match[str]) -> str:
    return head["definer"].replace(" ", "").replace("←", "<-")


def _goes_on(text: str, line_start: int) -> bool:
    """Whether the line above ends in a sign that needs more after it."""
    return _line_above(text, line_start).endswith(tuple("|,([{="))


def _line_above(text: str, line_start: int) -> str:
    above = text[max(line_start - 80, 0) : max(line_start - 1, 0)]
    return above.rpartition("\n")[2].rstrip()

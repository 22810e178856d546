"""What opens a rule of BNF: its label, its head and its arrow.

These are parts of verbose regular expressions.
"""

from llgen.notations.reading.lexemes import BLANK, LETTER

QUOTES = "\"'“”‘’"
PRIMES = "'′’″´"
# Where a keyboard has no prime, a backtick after a capital serves.
WORD = rf"{LETTER}++(?>(?:-{LETTER}++)*)(?:(?<=[A-Z])`++|[{PRIMES}]*+)"
# The last two are the arrows of Word's symbol fonts, as a PDF gives them.
ARROW = (
    r"::?=(?:=(?=[ ]+[^\s|]))? | :: | [-−–—]{1,6}> | =?=> | [→⟶⇒⟹➔➝➞➜➙⇾🡪≔⩴\uf0ae\uf0e0]"
)
BARS = "|∣│｜"
NUMBER = rf"(?:\(\d++\)|\[\d++\]|\d++(?:[.)]|:?(?={BLANK}))|[①-⑳]){BLANK}*+"
# `G3`, `G'` or `G[S]`.
GRAMMAR_NAME = (
    r"(?:Grammar[ ])?G[\d_₀-₉'′’]{0,4}(?:[(\[]\S{1,12}[)\]])? | Grammar[ ]\w{1,4}"
)
# `Rule 1:`, `R1.`, `(R1)`, `(a)`, `ii)`, a bullet, or the name of the grammar.
LABEL = rf"""
    (?: (?:(?i:rule|production|prod\.?)[ ]\#?[\d.]{{0,5}}\d | [RP]\d{{0,3}}) {BLANK}*+[:.)：]
      | (?:{GRAMMAR_NAME}) {BLANK}*+[:：] | [(\[][RPrp]\d{{1,3}}[)\]]
      | \(?(?:[a-z]|[ivx]{{2,4}}|\d{{1,3}}[a-z]|\d{{1,3}}\.\d{{1,3}})\)
      | [-*•◦▪](?={BLANK})
    ){BLANK}*+
"""
# Before the first of a set of productions in braces.
OPENING_BRACE = rf"(?:[PR]{BLANK}*+[=:]\s{{0,20}})?\{{"

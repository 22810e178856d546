"""One small grammar for each feature: llgen, and its .llg form, give ANTLR's trees."""

import pytest

import llgen
from harness.oracle import flattened

pytestmark = pytest.mark.xdist_group("antlr")

ANY = "s: .* EOF;"
WORDS = "ID: [a-z]+; NUM: [0-9]+; WS: [ \\n]+ -> skip;"

# The rules of a combined grammar, texts that it takes, and texts that it refuses.
COMBINED = {
    "the longest match, then the first rule": (
        f"{ANY} ID: [a-z]+; IF: 'if'; LE: '<='; LT: '<'; WS: ' ' -> skip;",
        ["if iff <=<"],
        ["A"],
    ),
    "a literal in a rule comes first": (
        f"s: ('if' | ID)* EOF; {WORDS}",
        ["if iff i"],
        ["if 1"],
    ),
    "a literal names its lexer rule": (
        "s: 'a' 'b' 'c' EOF; A: 'a'; B: ('b'); C: 'c' -> type(A), channel(0);",
        ["abc"],
        ["ab"],
    ),
    "a literal finds its lexer rule by spelling": (
        r"s: ('a' | 'b' | 'c' | A '!')* EOF; A: '\u0061'; B: 'b'; OTHER: '\u0062';"
        r" C: '\u0063' -> skip;",
        ["abc"],
        ["a!"],
    ),
    "of two spellings of a literal the first takes the text": (
        r"s: ('a' | '\u0061' '!' | '\u0062' | B '!')* EOF; B: 'b';",
        ["ab"],
        ["a!", "b!"],
    ),
    "a lexer rule with more than a literal is not named by it": (
        "s: 'a' 'b' 'c' 'd' EOF; A: 'a' {}; B: 'b' {} {}; C: 'c' {} -> skip; D: 'd'<x=y>;",
        ["abcd"],
        ["abd"],
    ),
    "a token that no rule uses takes its text": (
        "s: ID EOF; GOTO: 'goto'; ID: [a-z]+;",
        ["go"],
        ["goto"],
    ),
    "the longest of all paths": (
        f"{ANY} T: ('a' | 'ab') ('c' | 'bcd')?; D: 'd';",
        ["abcd", "abc", "acd"],
        ["b"],
    ),
    "fragments": (
        f"{ANY} N: D+ ('.' D+)?; DOT: '.'; fragment D: [0-9];",
        ["1.5.", "1..2"],
        ["x"],
    ),
    "sets, ranges and escapes": (
        ANY
        + r" A: [a-c\]\-]+; B: 'x'..'z'; C: [\u0041\u{1F600}\t]; D: '\'\\'; E: [+-];",
        ["a]-cxA\U0001f600\t'\\+"],
        ["d"],
    ),
    "negation and the wildcard in a lexer": (
        f"{ANY} S: '\"' (~[\"\\\\] | '\\\\' .)* '\"'; O: ~('\"' | 'a'..'c');",
        ['"a\\"\n"x\U0001f600'],
        ['"a', "b"],
    ),
    "Unicode properties": (
        ANY + r" U: [\p{Lu}]; G: [\p{Script=Greek}_]+; N: ~[\p{L}\p{Nd}];",
        ["ÄαΩ_β!"],
        ["a", "٣"],
    ),
    "properties with a meaning of ANTLR's own": (
        ANY + r" C: [\p{Control}]; P: [\p{Extended_Pictographic}]; N: '-' [\P{EP}];",
        ["\x01\u200b\ue000★-\U0001f600"],
        ["\U0001f600", "-★"],
    ),
    "properties with the names of POSIX": (
        ANY + r" X: [\p{XDigit}]; A: [\p{Alnum}]; B: [\p{Blank}]; G: [\p{Graph}];",
        ["fＦ٣é\t\xa0!"],
        ["\n"],
    ),
    "non-greedy loops": (
        f"{ANY} C: '/*' .*? '*/'; Q: '<' .+? '>' '!'??; X: .;",
        ["/* a */ b */ /**/ /*", "<>>!<a>"],
        [],
    ),
    "a greedy path outlives a non-greedy one": (
        f"{ANY} T: 'a' .*? 'c' | 'a' 'bc'+; X: .;",
        ["abcbc", "abbcc"],
        [],
    ),
    "an escaped quote before a non-greedy end": (
        f"{ANY} S: '\"' ('\\\\\"' | .)*? '\"'; X: .;",
        ['"a\\"b"c"', '"a\\"'],
        [],
    ),
    "recursive lexer rules": (
        f"{ANY} C: '(*' (C | .)*? '*)'; B: '[' I ']'; fragment I: '=' I '=' | 'x'; X: .;",
        ["(* a (* b *) c *) *)", "(* (* *)", "[==x==][=x==]"],
        [],
    ),
    "a lexer rule that ends in itself": (f"{ANY} A: 'a' A?; B: 'b';", ["aaaba"], ["c"]),
    "EOF in a lexer rule": (
        f"{ANY} X: 'x'; LAST: 'x' EOF; C: '#' ~'\\n'* ('\\n' | EOF) -> skip;",
        ["xx", "x#a\nx#b"],
        ["\n"],
    ),
    "EOF in a parser rule": (
        f"s: line+ EOF; line: ID (';' | EOF); {WORDS}",
        ["a; b", "a;"],
        ["a b"],
    ),
    "caseInsensitive": (
        "options { caseInsensitive=true; } s: ('select' | É | ID | N | O)* EOF; É: 'été';"
        "N options { caseInsensitive=false; }: 'N'; ID: [a-z]+; O: ~[a-z ]; W: ' ' -> skip;",
        ["SeLect ÉTÉ N n Abc ſelect \u212a"],
        [],
    ),
    "keywords spelled by fragments": (
        f"{ANY} IF: I F; ID: [a-zA-Z]+; fragment I: [iI]; fragment F: 'f' | 'F'; W: ' ';",
        ["if iF IFF"],
        ["1"],
    ),
    "skip and channel": (
        f"s: ID* EOF; C: '#' ~'\\n'* -> channel(HIDDEN); {WORDS}",
        ["a # b\n c"],
        ["a 1"],
    ),
    "ignored text that can begin a token": (
        f"{ANY} IS: ' is '; {WORDS}",
        ["a is b  is c i"],
        ["A"],
    ),
    "a type whose own rule is skipped": (
        "s: GAP+ EOF; GAP: ' ' -> skip; A: '<' .*? '>' -> type(GAP);",
        ["<a> <b>"],
        ["<a", " "],
    ),
    "labels": (
        f"s: x=t ys+=t* EOF; t: n=NUM # Number | ID # name | '(' t ')' # Group; {WORDS}",
        ["1 a (2)"],
        ["()"],
    ),
    "the first alternative that leads to a whole parse": (
        f"s: t* EOF; t: ID # One | ID ID # Two | ID '=' NUM # Set; {WORDS}",
        ["a b c = 1"],
        ["a = b"],
    ),
    "a dangling else": (
        f"s: t EOF; t: 'if' t ('else' t)? | ID; {WORDS}",
        ["if if a else b"],
        ["a else b"],
    ),
    "non-greedy loops in a parser": (
        f"s: a b EOF; a: '<' .*? '>' ID??; b: (ID | '>')*; {WORDS}",
        ["< a > b > c", "< >"],
        ["< a"],
    ),
    "negation in a parser": (
        f"s: ~ID ~(NUM | ';') ';' EOF; {WORDS}",
        ["1 a;", "; a;"],
        ["a a;", "1 1;"],
    ),
    "precedence by order": (
        "s: e EOF; e: e '!' # Bang | <assoc=right> e '^' e # Power | '-' e # Minus"
        " | e op=('*' | '/') e # Times | e ('+' | '-') e # Plus"
        f" | <assoc=right> e '?' e ':' e # If | 'not' e # Not | NUM # Number; {WORDS}",
        ["1 + 2 * 3 - 4", "-2 ^ 3 ^ -4!", "1 ? 2 : 3 ? 4 + 5 : 6", "1 * not 2 + 3"],
        ["1 +", "1 2"],
    ),
    "an operand gives an operator back": (
        f"s: e EOF; e: e 'between' e 'and' e | e 'and' e | ID; {WORDS}",
        ["a between b and c and d", "a and b between c and d"],
        ["a between b"],
    ),
    "operators that begin alike": (
        f"s: e EOF; e: e '*' e | e '<' '<' e | e '+' e | e '<' e | ID; {WORDS}",
        ["a + b << c < d * e << f"],
        ["a <<< b"],
    ),
    "an operand in brackets has no precedence": (
        f"s: e EOF; e: e '*' (e) | e '+' e | ID; {WORDS}",
        ["a * b + c"],
        ["a *"],
    ),
    "an operand before empty brackets has no precedence": (
        f"s: e EOF; e: '-' e () | e '*' e ({{}}) | e '/' (e ()) | e '+' e | ID; {WORDS}",
        ["- a + b", "a * b * c + d", "a / b + c"],
        ["a *"],
    ),
    "an operand with options, or in a bracketed alternative, has no precedence": (
        f"s: e EOF; e: ('-' e) | e '*' e<x=y> | e '+' e | ID; {WORDS}",
        ["- a + b", "a * b * c + d"],
        ["a *"],
    ),
    "associativity in quotes": (
        "s: e EOF; e: <assoc='right'> e '^' e | <assoc='left'> e '*' e"
        f" | <assoc=other> e '+' e | ID; {WORDS}",
        ["a ^ b ^ c * d * e + f + g"],
        ["a ^"],
    ),
    "an operator that no sentence has": (
        "s: f t EOF; f: e 'b'*; e: 'b' e | .+? 'c' | e '+' t | '*'; t: 'a' EOF;",
        ["*a", "*+ca"],
        ["*+a"],
    ),
    "a rule that never ends": (
        f"s: (ID | t) EOF; t: NUM t; {WORDS}",
        ["a"],
        ["1 1"],
    ),
    "actions, arguments and handlers": (
        '@header { import x.y; } s returns [int n] locals [String[] u] @init { a("}"); }'
        f": t[1] {{ b('{{'); }} EOF; catch [E e] {{ c(); }} t[int k]: ID; {WORDS}",
        ["a"],
        ["1"],
    ),
}

TEMPLATE = """lexer grammar L;
channels { NOTES }
tokens { WORD }
OPEN: '{' -> pushMode(CODE);
TEXT: ~'{'+;
mode CODE;
INNER: '{' -> type(OPEN), pushMode(CODE);
CLOSE: '}' -> popMode;
NAME: [a-z]+ -> type(WORD);
NOTE: '#' [a-z]* -> channel(NOTES);
BLANK: ' ' -> skip;
QUOTE: '"' -> more, mode(QUOTED);
AT: '@' -> pushMode(RAW);
mode QUOTED;
STRING: '"' -> mode(CODE);
CHARACTER: . -> more;
mode RAW;
DIGITS: [0-9]+;
DONE: -> skip, popMode;
"""


@pytest.mark.parametrize("feature", COMBINED)
def test_a_feature_of_a_combined_grammar(both, feature):
    rules, good, bad = COMBINED[feature]
    pair = both(f"grammar G; {rules}")
    assert (pair.agree(good), pair.agree(bad)) == (len(good), 0)


@pytest.mark.parametrize(
    "rules",
    [
        "s: a | b EOF;",
        "s: a # One | b EOF # Two | a a # Three | b b EOF EOF # Four;",
        "s: a? (a | b EOF);",
        "s: a | t; t: a a # Two | u # One; u: a | b (EOF | ';');",
        "s: a | b EOF? | a a EOF?? | b b;",
        "s: a* (b EOF)?;",
        "s: a+ t??; t: EOF;",
        "s: t; t: a t? | b EOF;",
        "s: t EOF; t: a | b EOF | a a;",
    ],
)
def test_a_parse_that_reads_eof_wins_over_one_that_stops(both, rules):
    pair = both(f"grammar G; {rules} a: ID; b: ID; {WORDS}")
    assert pair.agree(filter(pair.theirs, ["x", "x y", "x y z"]))


@pytest.mark.parametrize(
    "rules",
    [
        "s: (stmt eos)*; stmt: ID; eos: ';' | EOF;",
        "eos: ';' | EOF; stmt: ID eos; s: stmt*;",
        "eos: ';' | EOF; s: stmt*; stmt: ID eos | '{' s '}';",
        "s: ID rest; rest: (';' ID?)* EOF;",
        "s: (stmt ';'?)* EOF; stmt: ID; unused: '!' s;",
    ],
)
def test_the_default_start_is_no_mere_part_that_ends_in_eof(both, rules):
    pair = both(f"grammar G; {rules} {WORDS}")
    parser = llgen.compile(llgen.load(pair.path))
    for text in ("x", "x;", "x; y"):
        assert flattened(parser.parse(text)) == pair.theirs(text)


def test_literals_beyond_ascii_that_differ_only_in_case(both):
    pair = both(
        "grammar G; options { caseInsensitive=true; }"
        " s: ('é' | 'É' '!' | 'à' | 'üü')* EOF; A: 'À' -> skip; U: [ü] [ü];"
    )
    assert pair.agree(["ÉéÀÜü", "é!"], [pair.module]) == 1


def test_modes_and_commands(both):
    parser = """parser grammar P; options { tokenVocab=L; }
    s: (TEXT | code)* EOF; code: OPEN (WORD | STRING | '@' DIGITS? | code)* '}';"""
    pair = both(TEMPLATE, parser)
    assert pair.agree(['a } {b #c {"d {}"} @12 e @}f', "", "{}"]) == 3
    assert pair.agree(["{a", '{"a}', "{1}"]) == 0


def test_imports_are_overridden_and_searched_in_depth(both):
    pair = both(
        "lexer grammar Letters; ID: [a-z]+; WS: ' ' -> skip; NUM: 'n';",
        "parser grammar Deep; item: ID # Deep | NUM # Deeper;",
        "parser grammar First; import Deep; s: ID EOF;",
        "parser grammar Second; item: '?'; other: '!';",
        "grammar G; import First, Second, Letters; s: (item | other)* EOF; NUM: [0-9]+;",
    )
    assert (pair.agree(["a 1 ! n"]), pair.agree(["?"])) == (1, 0)

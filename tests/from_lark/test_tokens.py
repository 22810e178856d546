"""In a .lark file, text is cut into tokens as Lark cuts it."""

import itertools
import random

import lark
import pytest

import llgen
from llgen.grammar.model import TokenOrder
from llgen.notations import read_text
from llgen.notations.printing import print_grammar
from tests.from_lark.both import accepted_alike, assert_same, parsers
from tests.trees import diagnostics, sketch

ANY = "!start: (A | B)+\n"
CASES = {
    "width before length": (ANY + "A: /a+/\nB: /a{1,9}b/", "aa"),
    "length of the pattern": (ANY + "A: /a+/\nB: /[ab]+?/", "aab"),
    "name": ("!start: (B | A)+\nB: /[ab]/\nA: /[ac]/", "abc"),
    "anonymous names": ("start: /[ab]/ | x\nx: (/[ac]/ /[ad]/)? /[ae]/ /[af]/", "cdaf"),
    "nested before plain": ("start: x+\nx: /[ab]/ -> one | (/[ac]/) -> two", "abc"),
    "negative priority": (ANY + 'A.-1: /a+/\nB: "a"', "aa"),
    "keyword": ('!start: ("if" | N | " ")+\nN: /[a-z]+/', "if iffy i"),
    "keyword of another priority": ('!start: ("if" | N)+\nN.1: /[a-z]+/', "if"),
    "caseless keyword": ('!start: ("if"i | N | " ")+\nN: /[a-z]+/', "if IF Iffy"),
    "keyword of an ignored token": ('!start: ("\\n" | "a")+\n%ignore /\\s+/', "a\na"),
    "token like an ignored one": (
        'start: "a" SP "a" "a"\nSP: " "\n%ignore " "',
        "a a a",
    ),
    "pasted options": (ANY + 'A: /a|b/ "c"\nB: "c"', "acbc"),
    "brackets across parts": (ANY + r'A: /(/ "a" /|\r)/' + '\nB: "c"', "a\rc"),
    "options by width": (ANY + 'A: "ab" | /a+/\nB: "b"', "ab"),
    "empty option": (ANY + 'A: "a" ("b" | )\nB: "c"', "abac"),
    "flags of a part": (ANY + 'A: "a"i /b/ /c/i+\nB: "B"', "AbCcB"),
    "evaluated escape": (ANY + r"A: /a\x2a b/x" + '\nB: "c"', "aabc"),
    "backslash before a quote": (ANY + r'A: /"[^\\"]*"/' + '\nB: "c"', r'"\a"c'),
    "raw ends of a range": (ANY + 'A: ("\\x61".."\\x62")+\nB: /[a-cdefghi]+/', "abc"),
    "overlapping ranges": ('start: ("a".."z" | "a".."f" "!")+', "ag"),
    "range as a pattern": ('start: (/[0-9]/ "!" | D "?")+\nD: "0".."9"', "1!2?"),
    "counts": (ANY + 'A: "a"~2 /b*/\nB: "a"~2..2 /b*/', "aab"),
    "extension": (ANY + 'A: "x"\n%extend A: /a/ | /ab?/\nB: /[b]/', "abx"),
    "declared literal": ('!start: "if" IF\n%declare IF', "ifif"),
    "shared loop": ('start: A+ "," x\nx: "a"+\nA: "a"', "aa,aa"),
    "shared loop, deepest first": ('start: A+ "," ("a"*)\nA: "a"', "aa,aa"),
    "loop shared with a !rule": ('start: x "," y\nx: "a"+\n!y: "a"+ "b"', "aa,aab"),
    "loops in other brackets": ('start: (A)+ "," "a"+\nA: "a"', "aa,aa"),
    "shared instance": ('start: t{"a"} t{A}\nt{x}: x\nA: "a"', "aa"),
}


@pytest.mark.parametrize("name", CASES)
def test_each_habit(name):
    assert_same(*CASES[name])


def test_a_pattern_that_only_larks_state_allows_still_yields_its_keyword():
    # After `gap` Lark tries OP wherever it stands, and OP's "-" becomes the literal.
    grammar = """
start: "[" gap? value "]" | value gap OP value
gap: ","
!value: "-" DIGIT | NEGATIVE | DIGIT
OP: "+" | "-" | "and"
NEGATIVE: /-[0-9]/
DIGIT: /[0-9]/
"""
    assert_same(grammar, "[-1]", "[,-1]", "-1,+-1")


@pytest.mark.parametrize("lexer", ["contextual", "basic"])
def test_a_token_of_an_unused_rule_hides_nothing(lexer):
    assert_same('start: A+\nother: B\nA: "a"\nB: /a+/', "aa", lexer=lexer)


def test_the_basic_lexer_reserves_keywords():
    grammar = 'start: "let" N\nN: /[a-z]+/\n%ignore " "'
    assert_same(grammar, "let let")
    basic = assert_same(grammar, "let x", lexer="basic")
    with pytest.raises(basic.ParseError):
        basic.parse("let let")


def test_parts_that_lark_cannot_paste_keep_their_meaning(parser_for):
    module = parser_for(r"start: A" "\n" r"A: /(x)/ /(a|b)\1/ /(?i)c/", "lark")
    assert module.parse("xbbC").text == "xbbC"


def test_tokens_that_cannot_differ_are_scanned_in_bulk():
    module = assert_same(
        'start: (CNAME | "if" | SIGNED_NUMBER | ESCAPED_STRING | "<" | "<=")*\n'
        "%import common (CNAME, SIGNED_NUMBER, ESCAPED_STRING, WS)\n%ignore WS",
        'if iffy -1.5 "a\\"" <= <',
    )
    assert hasattr(module, "_BulkScanner")


HIDING = 'start: (A | B)+\nA.2: "a"\nB: /a+b|b/\n'
LONGEST = {
    "%longest": HIDING + "%longest",
    "label": HIDING + '%extend start: "c" x=A -> Labelled',
    "action": HIDING + '%extend start: "c" => { 1 }',
    "predicate": HIDING + '%extend start: &("c") "c"',
    "precedence": HIDING + "%left A",
}


@pytest.mark.parametrize("why", LONGEST)
def test_a_file_that_is_not_larks_keeps_the_longest_match(why, parser_for):
    assert [t.text for t in parser_for(LONGEST[why], "lark").tokenize("aab")] == ["aab"]


def test_a_renamed_file_can_keep_the_order(parser_for):
    assert sketch(parser_for(HIDING).parse("aab")) == "start(aab)"
    assert sketch(parser_for("%lark_order\n" + HIDING).parse("aab")) == "start(a a b)"


@pytest.mark.parametrize("notation", ["llg", "lark"])
@pytest.mark.parametrize("line", ["", "%longest"])
def test_printing_keeps_the_order(notation, line):
    grammar = read_text(HIDING + line, notation="lark")
    again = read_text(print_grammar(grammar, notation)[0], notation=notation)
    order = TokenOrder.LONGEST if line else TokenOrder.FIRST_MATCH
    assert again.token_order == grammar.token_order == order


def test_the_two_orders_exclude_each_other():
    (fault,) = diagnostics(HIDING + "%longest\n%lark_order")
    assert fault.code == "bad-directive"


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        (HIDING, 'A takes the front of "ab", and hides B'),
        ("start: B | A\nB: /[ab]/\nA: /[ac]/", 'A takes "a", and hides B'),
        ('start: "<" T\nT: /[^>]+/\n%ignore /[ \\t\\f]+/', "and hides T"),
        ('start: "a".."z" | "a".."f" "!"', "and hides"),
        ('start: T\nT: /a|b/ "c"', 'does not take all of "ac"'),
    ],
)
def test_a_warning_shows_what_the_order_hides(grammar, message):
    found = diagnostics(grammar, "warning", "lark")
    (warning,) = (each for each in found if each.code == "token-order")
    assert message in warning.message and "%longest" in warning.help


def test_a_token_that_never_wins_is_always_named():
    grammar = '%lark_order\nstart: (A | B)+\nA.2: "a"\nB: "ab"'
    (warning,) = diagnostics(grammar, "warning", "lark")
    assert "B can never win" in warning.message and "%longest" in warning.help


def test_no_warning_where_nothing_is_hidden_or_the_order_was_asked_for():
    apart = 'start: "if" N | N | "=" H\nN: /[a-z]+/\nH: /[0-9a-f]+/\n%ignore " "'
    assert diagnostics(apart, "warning", "lark") == []
    assert diagnostics(HIDING + "%lark_order", "warning", "lark") == []
    asked = llgen.loads(HIDING, notation="lark", lexer="contextual")
    assert llgen.check(asked).diagnostics == ()


PATTERNS = [
    *('"a"', '"b"', '"ab"', '"aa"', '"ba"', '"A"i', '"ab"i', '" "', '"a "', '"a".."b"'),
    *("/a+/", "/[ab]+/", "/ab?/", "/a|ab/", "/b+a/", "/[ab]/", "/a(?!b)/", "/[ab]+/i"),
    *("/[^b]+/", "/(?<=a)b/", "/ +/", '"a" | "ab"', '"a"+ "b"?', '/a|b/ "a"', '"b"~2'),
]
TEXTS = [
    "".join(letters)
    for size in range(1, 6)
    for letters in itertools.product("ab " if size > 3 else "abA ", repeat=size)
]


def token_grammar(rng):
    """Sentences of a few overlapping tokens, with nothing for the parser to resolve."""
    lines, symbols = [], []
    for name, pattern in zip("QRST", rng.sample(PATTERNS, 4), strict=True):
        if " " not in pattern and rng.random() < 0.3:
            symbols.append(pattern)
        else:
            symbols.append(name)
            lines.append(f"{name}{rng.choice(['', '', '', '.1', '.-1'])}: {pattern}")
    sentences = {" ".join(rng.choices(symbols, k=2)) for _ in range(rng.randint(2, 6))}
    lines += [f"%ignore {rng.choice(PATTERNS)}"] * (rng.random() < 0.6)
    pairs = " | ".join(sorted(sentences))
    return "\n".join(["!start: pair+", f"!pair: {pairs}", *lines])


def test_random_tokens_are_cut_as_lark_cuts_them():
    accepted, scanners = 0, set()
    for seed in range(60):
        rng = random.Random(seed)
        options = {"lexer": rng.choice(["contextual", "contextual", "basic"])}
        options["ignore_case"] = rng.random() < 0.15
        try:
            theirs, ours = parsers(token_grammar(rng), **options)
        except lark.GrammarError:
            continue
        accepted += accepted_alike(theirs, ours, TEXTS)
        scanners.add((hasattr(ours, "_BulkScanner"), ours._LEXER.contextual))
    assert accepted > 500 and len(scanners) == 3


def merged_grammar(rng):
    """Two places share the state after `gap`, so Lark tries the tokens of both in each."""
    chosen = rng.sample([p for p in PATTERNS if p != '" "'], 4)
    here = {" ".join(rng.choices("QRS", k=rng.randint(1, 2))) for _ in range(4)}
    return "\n".join(
        [
            f'!start: "1" gap ({" | ".join(sorted(here))}) | "2" gap T',
            'gap: ","',
            *(f"{name}: {each}" for name, each in zip("QRST", chosen, strict=True)),
        ]
    )


def test_random_tokens_after_a_state_that_two_places_share():
    texts = ["1," + text for text in TEXTS if len(text) < 5]
    accepted = with_strays = 0
    for seed in range(100):
        theirs, ours = parsers(merged_grammar(random.Random(seed)))
        accepted += accepted_alike(theirs, ours, texts)
        with_strays += bool(getattr(ours._LEXER.matcher, "lark_states", None))
    assert accepted > 500 and with_strays

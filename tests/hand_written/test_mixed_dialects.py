"""BNF that borrows from other dialects is read as its author meant."""

import pytest

import llgen
from llgen.grammar.intervals import complement, of
from llgen.grammar.patterns import Characters, Regex
from llgen.notations import read_text
from tests.hand_written.typed import read, rules, said

REST = '\nt ::= "t"'


@pytest.mark.parametrize(
    "body, expected",
    [
        ('["-"] [0-9]', ['{"-"}0..1 [0-9]']),
        ('[t] {"x"} [abc]', None),
        (
            '"x"{3} t{2,} t{,2} ("y" t){2,3}',
            ['{"x"}3..3 {<t>}2.. {<t>}0..2 {"y" <t>}2..3'],
        ),
        ('"(", t, {",", t}, ")"', ['"(" <t> {"," <t>}0.. ")"']),
        ('{t} "x" -- a remark, it\'s (not) grammar', ['{<t>}0.. "x"']),
        ('{t} "x" % a remark on it', ['{<t>}0.. "x"']),
        ('{t} <!-- one --> "x" {- two -}', ['{<t>}0.. "x"']),
        (
            '{t} | "a"-"f" | 0..9 | A-Z',
            ["{<t>}0..", '"a".."f"', '"0".."9"', '"A".."Z"'],
        ),
        ("{t} | '0' | '1' ... | '9'", ["{<t>}0..", '"0"', '"1".."9"']),
        ('{t} ([a-c] - "b")', ['{<t>}0.. [a-c] - "b"']),
        ('[t "x"]* ["y" | "z"]+ [t]?', ['{<t> "x"}0.. {("y" | "z")}1.. {<t>}0..1']),
        ('{t} [ "[" t "]" ] ["]"]', ['{<t>}0.. {"[" <t> "]"}0..1 {"]"}0..1']),
        ('{t} #x41 "x"*?', ['{<t>}0.. #x41 {"x"}0..']),
        ('t (";" | EOF) | <empty>', ['<t> (";" | &())', ""]),
        ("t{2..4} .* %empty", ["{<t>}2..4 {/./}0.."]),
        ('"x" [0..9]? -- digits', ['"x" {[0..9]}0..1']),
        ('{t} \\. \\" "x"', ['{<t>}0.. "." "\\"" "x"']),
        ("{t} EOF", ["{<t>}0.."]),
        ('{t "x"}+ [{t}]', ['{<t> "x"}1.. {{<t>}0..}0..1']),
        ('{t} "x"  // t', ['{<t>}0.. "x"']),
    ],
)
def test_forms(body, expected):
    grammar = read(f"s ::= {body}{REST}")
    assert (grammar.notation, grammar.diagnostics) == ("bnf", ())
    if expected is None:  # beside an option, letters in brackets are no class
        assert [each.code for each in said(f"s ::= {body}{REST}")] == ["unquoted"]
    else:
        assert rules(f"s ::= {body}{REST}")["s"] == expected


@pytest.mark.parametrize(
    "written, pattern",
    [
        (r"[ \t\n]", Characters(of(" \t\n"))),
        (r'[^"\\]', Characters(complement(of('"\\')))),
        ("[^'\"']", Characters(complement(of('"')))),
        ("[\"']", Characters(of("\"'"))),
        (r"[\d_\]]", Characters(of("0123456789_]"))),
        ("[0..2x]", Characters(of("012x"))),
        ("[a-c, x-z]", Characters(of("abcxyz"))),
        ("['a'-'c' '_']", Characters(of("abc_"))),
        ('["a"-"b", "x"]', Characters(of("abx"))),
        ("[[:blank:]_]", Characters(of(" \t_"))),
        ("[+-]", Characters(of("+-"))),
        ("[eE]", Characters(of("eE"))),
        (r"\d", Characters(of("0123456789"))),
        (r"/[a-z/]+\.x/i", Regex(r"[a-z/]+\.x", "i")),
        (r'r"\w+"', Regex(r"\w+")),
        ('"[^"]*"', Regex('"[^"]*"')),
    ],
)
def test_classes_and_patterns(written, pattern):
    grammar = read(f'<s> ::= {written} "end"')
    assert (grammar.tokens[0].pattern, grammar.diagnostics) == (pattern, ())


@pytest.mark.parametrize(
    "text",
    [
        's = t, [a-z];\nt = "t";',
        "s : t [a-z] ;\nt : 't' ;\n",
        "s <- t [a-z]\n   | t [a-z]\nt <- 't'",
        't := "t"\ns\n  := t [a-z]',
        's :: = t [a-z]\nt = "t"',
        '< s > ::= < t > [a-z]\n< t > ::= "t"',
        '```\n-- The rules\n<s> ::= <t> [a-z]\n------\n<t> ::= "t"\n```',
    ],
)
def test_rules_are_found_whatever_defines_them(text):
    found = rules(text, "g.bnf")
    assert (set(found["s"]), found["t"]) == ({"<t> [a-z]"}, ['"t"'])


def test_names_of_several_words():
    text = 'long name = short one, [0-9], 2 * "x";\nshort one = "y", {"z"}-;'
    assert rules(text) == {
        "long name": ['<short one> [0-9] {"x"}2..2'],
        "short one": ['"y" {"z"}1..'],
    }


@pytest.mark.parametrize(
    "text, notation",
    [
        ('s ::= [0-9]+ ("." [0-9]+)?', "w3c"),
        ('s ::= ["+"] [0-9]+', "bnf"),
        ('s ::= [0-9] t -- a remark\nt ::= "t"', "bnf"),
        ('s = "a", {"b"};', "iso"),
        ('s = "a", [a-z];', "bnf"),
        ('s = "a" - "z".', "bnf"),
        ('s = a, [a-b]; a = "x" | "y"; b = "x";', "iso"),
        ('s = """, t, """; t = "t";', "bnf"),
        ("s = 'a', t;\nt = #'[a-z]+';", "bnf"),
        ('escape = "\\n" | "\\t";', "iso"),
    ],
)
def test_every_sign_counts_in_the_choice_of_a_notation(text, notation):
    assert read(text).notation == notation


def test_a_typo_in_a_standard_notation_stays_an_error():
    (found,) = said('s = "a", t "b" = "c";\nt = "t";')
    assert (found.severity, found.span.text) == ("error", "=")


def test_a_named_standard_keeps_its_meaning_and_warns():
    grammar = read_text('s ::= ["-"] "x"', notation="w3c")
    assert grammar.tokens[0].pattern == Characters(of('"'))
    assert [each.code for each in grammar.diagnostics] == ["dialect"]


LEADING_BARS = 's ::=\n  | t\n  | "y"\nt ::=\n  | "a"\n  | "b"'


@pytest.mark.parametrize(
    "text, first, message",
    [
        ('s = "x", "\\n";', ['"x" "\\n"'], "read with its escape"),
        (LEADING_BARS, ["<t>", '"y"'], "read as layout"),
        ('s ::=\n  | s "x"', ["", '<s> "x"'], "first alternative of s is empty"),
        ('s = "a" || "b" || "c";', ['"a"', '"b"', '"c"'], 'read as one "|"'),
        ('s = "a" || "b";', ['"a"', "", '"b"'], "empty alternative"),
        ('<s> ::= "a" / "b"', ['"a"', '"b"'], '"/" is read as one'),
        ('<s> ::= "a" "b" "c" , "."', ['"a" "b" "c" "."'], "only joins two items"),
        ('Rules\n<s> ::= "a"\n\nMore rules\n<s> ::= "b"', ['"a"', '"b"'], "skipped"),
        ('<s> ::= "a"\n"b"', ['"a" "b"'], "more of the last alternative"),
        ('s = "a" | "b" | "c" | "d"\n  "e";', None, "goes on with the one above"),
        ('<s> ::= "a" [a-c|x-z]', None, "one more character of the class"),
        (
            '<s> ::= "a" ;\n<s> ::= "b"\n<s> ::= "c"',
            ['"a"', '"b"', '"c"'],
            "end of the rule",
        ),
        ('s = "a", ("b" | (* any other *));', None, "only a comment"),
        ("<s> ::= 'a-z'", ['"a-z"'], "plain text"),
        ('<s> ::= "a" <s> | "λ"', None, "read as a terminal"),
        ('s ::= "x" [1..100]', None, "not as a range of numbers"),
        ('s ::= "go" [0..9]', ['"go" [0..9]'], "needs one character"),
        ("<s> ::= ['a'..'z'] '!'", None, "read as an option"),
        ('s ::= "x" "," ... "," "x"', None, "read as a range"),
        ('s ::= | "do"\n      | "undo"', None, "first alternative of s is empty"),
        ('s ::= "x" | .', ['"x"', "."], "any character"),
        ('s ::= "do" e ; s | "end"\ne ::= "1";', None, ";"),
        ('s ::= "go" ( t )\nt ::= "t" {"t"}', None, "is an operator"),
        ("<s> ::= \"char\" '.'", None, "plain text"),
        ('"A title" {\ns = "a".\ns = "b".\ns = "c".\ns = "d".\n}', None, "skipped"),
        ('About it\n(in BNF)\n<s> ::= "a"', ['"a"'], "skipped"),
        ('s ::= t // t\nt ::= "t"', ["<t>"], "start of a comment"),
        ('s = {t} # t "x"\nt = "t"', ["{<t>}0.."], "start of a comment"),
        ('<s> ::= "a" <t>* // <t>\n<t> ::= "t"', None, "start of a comment"),
        ('s ::= "let" name:t "=" value:t\nt ::= "t"', ['"let" <t> "=" <t>'], "label"),
        ('s = left=t op:("+" | "-") t:t;\nt = "t";', ['<t> ("+" | "-") <t>'], "label"),
        ('s = "a" | "..." | "f";', ['"a".."f"'], "between its neighbours"),
        ('s = "a" | "b" |\n  | "c";', ['"a"', '"b"', "", '"c"'], "empty alternative"),
        ('s = "a" | "b" | "c" | "d" | "e" |\n', None, "empty alternative"),
        ('s = "+", "-", "*", "/";', ['"+" "-" "*" "/"'], "one after another"),
        ('s ::= "0" "1" "2" "3"', None, "one after another"),
        ('s = "Int", "Real", "Text", "Set";', None, "one after another"),
        ('s ::= "let" "identifier"', None, "plain text"),
        ('s ::= "let" "NUMBER"', None, "plain text"),
        ('s ::= "let" "Name"', None, "plain text"),
        ('s ::= "let" "123"', None, "plain text"),
        ('s ::= "a | b" | "c"', None, "one literal"),
        ('<s> ::= <text> "<text>"\n<text> ::= "t"', None, "one literal"),
        ('<s> ::= <escape>\n<escape> ::= "\\n" | "x"', None, "control character"),
        ('<s> ::= "\\\'" | "x"', None, "two characters"),
        ("<s> ::= a | b | ...", ["a", "b", "..."], "read as a terminal"),
        ("<s> ::= 1*<t>\n<t> ::= t", ["1* <t>"], "how often"),
        ("<s> ::= <t>opt <t>\n<t> ::= t", None, "how often"),
        ("<s> ::= <t>^+\n<t> ::= t", None, "how often"),
        ('s ::= "a" ?"," "b"', ['{"a"}0..1 "," "b"'], "what is before it"),
        ('s = t {"+" | "-" t};\nt = "t";', None, "parts all that is before it"),
        ('s = t {["+" | "-"] t};\nt = "t";', None, "may be left out"),
        ('s = t {"*" | "/"} t;\nt = "t";', None, "may be left out"),
        ('s ::= "a" | "b" "c"\n  "d" | "e"', None, "goes on with the one above"),
        ('s ::= "a" |\n  "b" "c"\n  "d" |\n  "e"', None, "goes on with the one"),
        ("<s> ::= ['a'..'z' | 'A'..'Z'] '!'", None, "read as an option"),
        ('s ::= "a" "\'b\'"', None, "one literal"),
        ("s ::= 'a' `any letter`", None, "plain text"),
        ("s ::= t x\n  | y\n  ;\nt ::= z", ["<t> x", "y ;"], "some rules have none"),
        ('s ::= "sin" | "cos" "(" s ")"', None, "parts all that is before it"),
        ('s ::= "let" | "var" s', None, "parts all that is before it"),
        ('s ::= "go" "LITERAL"', None, "plain text"),
        ('s ::= "go" | ".*"', None, "plain text"),
        ('<s> ::= "a"\n\n- Case matters in <s>\n- So do spaces', ['"a"'], "skipped"),
        ('s = "a" {, "a"};', ['"a" {"a"}0..'], "only joins two items"),
        ('s ::= "[" "a" | "b" "]"', None, "parts all that is before it"),
        ('s ::= "type" ("a" "b") | ("c" "d")', None, "parts all that is before it"),
        ('s ::= "do" [*] [0-9]', None, "matches only the character"),
        ('s ::= "do" s | "empty"', None, "read as a terminal"),
        ('<s> ::= "a" "\\b"', None, "two characters"),
        ("s = '\"', (* some text *) '\"';", None, "between these quotes"),
        ("<s> ::= '\"' #anything '\"'", None, "start of a comment"),
        ('s ::= "a" "b" |\n  "c" "d" |\n', None, "empty alternative"),
        ('s ::= "a" |\n  "b" |\n  t\nt ::=\n  "c" "d"\n  "e"', None, "goes on with"),
        ('s ::= "a" "<= " "b"', None, "with its space"),
        ('<e> ::= " \\n " | "b"', None, "with its space"),
        ('<list> ::= "a" <list> | " "', None, "a space that the input must have"),
        ('given ::= "(" "a" ")" | " "', None, "a space that the input must have"),
        ('s ::= /* some text */ | "a"', None, "only a comment"),
        ("G = ({s}, {a, b}, P, s)\ns -> a s | b", ["a <s>", "b"], "skipped"),
        ("s ::= x | let s1 in s", None, "s1 has no rule"),
        ("<s> ::= go \\n", None, "two characters"),
        ('s ::= "CLS" | "RET" | "JP" "LITERAL"', None, "plain text"),
        ('s ::= t u v ";"\nt ::= "t";\nu ::= "u"\nv ::= "v"', None, "end of the rule"),
        ('<s> ::= {"a"}? {"b"}*', ['{"a"}0..1 {"b"}0..'], "read as an option"),
        ('s = "x" (\n  | "int"\n  | "bool"\n);', None, "empty first alternative"),
        ('s = "a" + ("b" | "c")*;', None, "repeats what is before it"),
        ('s = esc;\nesc = "\\"" | "\\\'";', None, "read as two characters"),
        ("<s> ::= go EOF", ["go"], "end of input"),
        ("<s> ::= x {, x}", ["x {, x}0.."], "read as an operator"),
    ],
)
def test_where_two_readings_make_sense_a_warning_says_which_was_taken(
    text, first, message
):
    assert first is None or rules(text)["s"] == first
    (found,) = [each for each in said(text) if each.code != "duplicate"]
    assert found.severity == "warning" and message in found.message and found.help


@pytest.mark.parametrize(
    "text, body",
    [
        ('<s> ::= "x" , <s> | "x"', ['"x" , <s>', '"x"']),
        ('<s> ::= <s> - "x" | "x"', ['<s> - "x"', '"x"']),
        ('<s> ::= -- <s> | <s> -- | "x"', ["-- <s>", "<s> --", '"x"']),
        ('<s> ::= [-] [0-9] "x"', ['{-}0..1 [0-9] "x"']),
        ("<s> ::= <s> + <s> | ( <s> ) | [0-9]", ["<s> + <s>", "( <s> )", "[0-9]"]),
        ("S -> --S | x EOF", ["-- <S>", "x EOF"]),
    ],
)
def test_bare_terminals_stay_terminals(text, body):
    assert next(iter(rules(text, "g.bnf").values())) == body


def test_operators_lists_the_brackets_that_are_no_terminals():
    text = "<s> ::= { <t> } [ else ] ( a | b )* ( <t> ) \\[ x \\]\n<t> ::= t\n"
    (found,) = said(text, "g.bnf")
    assert found.help.endswith(": %operators { } [ ] ( ) *")
    text += "%operators [ ] ( ) *"
    assert rules(text, "g.bnf")["s"] == [
        "{ <t> } {else}0..1 {(a | b)}0.. ( <t> ) [ x ]"
    ]
    assert not said(text, "g.bnf")


def test_one_quoted_literal_does_not_make_brackets_operators_in_silence():
    text = '<s> ::= if ( <s> ) <s> = x | "|"'
    found = next(each for each in said(text, "g.bnf") if each.span.text == "(")
    assert found.help.endswith(": %operators")
    assert rules(f"{text}\n%operators", "g.bnf")["s"][0] == "if ( <s> ) <s> = x"


@pytest.mark.parametrize(
    "text", ["<s> ::= x\n%operators <", 's = "x";\n%operators { }'], ids=str
)
def test_faults_of_an_operators_line(text):
    assert [each.code for each in said(text)] == ["bad-directive"]


@pytest.mark.parametrize(
    "count, operator", [("2*3", "{2,3}"), ("1*", "{1,}"), ("*4", "{0,4}")]
)
def test_a_count_of_abnf_gets_the_operator_that_means_the_same(count, operator):
    found = next(d for d in said(f's ::= "x" {count}"a"') if d.span.text == count)
    assert found.severity == "warning" and f"write {operator} after" in found.help
    assert not said(f's ::= "x" "a"{operator}')


@pytest.mark.parametrize(
    "text",
    [
        's ::= "SELECT" "NUMBER" "FROM" "string"',
        's ::= "v" "a" "r" "s"',
        's ::= "(" "*" "*" ")"',
        's ::= "a" s |',
        'S = op "x" .\nop = [ "+" | "-" ] "=" .',
        's ::= /* no items */ | "a" s',
        's ::= "<" s ">" | "<" s "/" ">" | "(" | ")"',
        's ::= "full" | "empty"',
        's ::= "import" "java" ".*"',
        's ::= "a" | "b" "c"\n  "d"\n  | "e"',
        's = t {("+" | "-") t} ["+" | "-"] "x";\nt = "t";',
        's = "..." | "." | ":";',
        's ::= t // the first t\nt ::= "t"',
    ],
)
def test_what_is_likely_meant_gets_no_warning(text):
    assert not said(text)


def test_a_colon_that_is_likelier_a_terminal_stays_one():
    text = '<s> ::= name:<t> "?" <t>\n<t> ::= "t"'
    assert rules(text)["s"] == ['name: <t> "?" <t>']
    assert [each.additions for each in said(text)] == [()]


def test_the_line_for_a_quoted_pattern_leaves_out_its_slashes():
    (found,) = said('s ::= "go" "/[0-9]+/"')
    assert found.additions == ('%token "/[0-9]+/" /[0-9]+/',)


@pytest.mark.parametrize("sign", [":", "="])
def test_the_sign_of_a_rule_begins_another_alternative_under_it(sign):
    text = f"s {sign} t\n  {sign} 'b' [a-z]\nt {sign} 't'"
    assert rules(text)["s"] == ["<t>", '"b" [a-z]']
    assert [each.span.text for each in said(text)] == [sign]


@pytest.mark.parametrize(
    "text",
    ['<s> ::= "a" {"b"}?', 's = "a", {"b"}?;', '<s> ::= "a" {"b"}? | {"c"} {"d"}+'],
)
def test_optional_braces_still_repeat_unless_the_file_shows_that_they_group(text):
    assert rules(text)["s"][0] == '"a" {{"b"}0..}0..1'
    (found,) = read(text).diagnostics
    assert "read as a loop" in found.message and "(...)?" in found.help


def test_an_indented_word_above_the_arrow_is_no_head():
    assert rules("s := a\n  b\n  := c", "g.bnf") == {"s": ["a b", "c"]}


def test_a_special_sequence_that_holds_a_rule_counts_against_iso():
    text = 's = ("a") ? t;\nt = ("b") ? "c";'
    (found,) = [
        d for d in read_text(text, notation="iso").diagnostics if d.code == "dialect"
    ]
    assert "special sequence" in found.message


def test_capitalised_names_of_types_are_keywords():
    assert (
        llgen.check(llgen.loads('s ::= "let" ("Int" | "String" | "VAR")')).diagnostics
        == ()
    )


def test_pasted_lines_do_not_turn_bnf_into_another_notation():
    text = 'args = ARG { COMMA ARG }\n%operators { }\n%token COMMA ","\n%token ARG "a"'
    assert llgen.compile(llgen.loads(text)).parse("a, a").kind == "args"

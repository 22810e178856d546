"""What holds for any parser holds through a prediction."""

import importlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import llgen
from tests.trees import WORDS, codes, diagnostics, refusal, sketch

LISTS = """
?e: "[" e ("," e)* "]" -> list | "[" x "for" NAME "]" -> each | NAME | NUMBER
?x: "[" x ("," x)* "]" -> items | "[" x "for" NAME "]" -> inner | NAME
"""
# Whether an "else" may be left to a caller takes the real stack.
IFS = '%ordered\ns: "if" s ("else" s)? -> if | "when" s "else" NAME -> when | NAME\n'


def predicting(parser_for, text, **options):
    parser = parser_for(text, **options)
    assert hasattr(parser.Parser, "predict")
    return parser


def test_only_a_module_that_predicts_carries_the_code():
    assert "predict" not in llgen.generate(llgen.loads("S -> a S b | a c")).lower()
    source = llgen.generate(llgen.loads(LISTS + WORDS))
    assert "if kind == LEFT_BRACKET and self.predict(E_CHOICE) == 1:" in source


def test_check_says_which_choices_predict():
    note, _ = diagnostics(LISTS + WORDS, "note")
    assert note.message.endswith(
        "; resolved by prediction at run time; if some input has two trees,"
        " the earlier alternative wins"
    )
    notes = diagnostics(IFS + WORDS, "note")
    assert notes[0].message.endswith("resolved by prediction at run time and %ordered")


def test_ordered_can_name_rules_and_templates():
    rules = 's: t{NAME} u\nt{x}: x -> one | x -> two\nu: "!" -> one | "!" -> two\n'
    assert [d.line for d in diagnostics(f"{rules}%ordered t\n{WORDS}")] == [3]
    assert codes(f"{rules}%ordered t u\n{WORDS}") == []
    error, *_ = diagnostics(f"%ordered v\n{rules}{WORDS}")
    assert error.message == "there is no rule v to put in order"


def test_a_verdict_does_not_depend_on_other_rules():
    twice = "".join(f'r{i}: "{i}" (a | b) r{i + 1}\n' for i in range(40))
    rules = f"{twice}r40: e\na: NAME\nb: NAME\n{LISTS}{WORDS}"
    assert [each.line for each in diagnostics(rules)] == list(range(1, 41))


def test_actions_run_once_and_in_order(parser_for):
    rules = """
%python {
    log = []
}
s: a "!" | b "?"
a: "(" a ")" => { log.append("a") } | n=NAME => { log.append("a " + n.text) }
b: "(" b ")" => { log.append("b") } | n=NAME => { log.append("b " + n.text) }
"""
    parser = predicting(parser_for, rules + WORDS)
    parser.parse("((((x))))?")
    assert parser.log == ["b x", "b", "b", "b", "b"]


@pytest.mark.parametrize("depth", [1, 40])
def test_an_error_is_at_the_first_token_that_no_alternative_takes(parser_for, depth):
    parser = predicting(parser_for, LISTS + WORDS)
    text = "[" * depth + "a" + ", b" * depth + "]" * (depth - 1)
    text = "[" + text + "] 1"
    error = refusal(parser, text)
    assert (error.offset, error.expected) == (len(text) - 1, ('","', '"]"', '"for"'))
    assert refusal(parser, "[[1] for a]").expected == ('","', '"]"')


def test_recovery(parser_for):
    parser = predicting(parser_for, LISTS + WORDS)
    tree, errors = parser.parse_recovering("[[a, b] [c for d], [e, f for]]")
    assert [error.column for error in errors] == [9, 26]
    assert [child.kind for child in tree.children] == ["list", "each", "list"]


def test_deep_input_takes_linear_steps_and_stops_at_max_depth(parser_for):
    parser = predicting(parser_for, LISTS + WORDS)
    text = "[" * 9_000 + "a" + "]" * 8_999 + " for b]"
    assert parser.parse(text, max_steps=30).kind == "each"
    assert "nested too deeply" in refusal(parser, text, max_depth=100).message
    assert "nested too deeply" in refusal(parser, "[" * 10**6, max_depth=100).message


def test_predictions_in_a_row_do_not_read_the_rest_again(parser_for):
    rules = '%ordered\ns: p\np: "x" p -> on | q\nq: "x" q | "x" "z"\n'
    parser = predicting(parser_for, rules)
    assert parser.parse("x" * 20_000 + "z", max_steps=30).end == 20_001


def test_far_more_than_linear_work_is_refused_until_the_caller_allows_it(parser_for):
    parser = predicting(parser_for, '%ordered\ns: "a" s "a" | "a"\n')
    error = refusal(parser, "a" * 301)
    assert "too much reading ahead" in error.message and "max_steps" in error.message
    assert parser.parse_recovering("a" * 301)[1][0].message == error.message
    assert parser.parse("a" * 301, max_steps=2_000).end == 301


def test_the_real_stack_decides_what_any_caller_cannot(parser_for):
    parser = predicting(parser_for, IFS + WORDS)
    assert sketch(parser.parse("if if a else b")) == "if(if(s(a) s(b)))"
    assert sketch(parser.parse("when if a else b")) == "when(if(s(a)) b)"
    assert sketch(parser.parse("when if a else b else c")) == "when(if(s(a) s(b)) c)"


def test_the_stack_is_retraced_through_conditions_and_predicates(parser_for):
    top = """
top: &{ self.peek(1).text == "u" } "(" NAME ")" s "else" NAME -> one
   | &("(" "v") "(" "v" ")" s -> two
   | "(" NAME ")" s -> three
"""
    parser = predicting(parser_for, top + IFS + WORDS)
    assert sketch(parser.parse("(u) if a else b")) == "one(u if(s(a)) b)"
    assert sketch(parser.parse("(v) if a else b")) == "two(if(s(a) s(b)))"
    assert sketch(parser.parse("(w) if a else b")) == "three(w if(s(a) s(b)))"


def test_precedence(parser_for):
    rules = """
%ordered
%left "<" ">"
%left "+"
%left CALL
?e: e "<" type ">" "(" ")" %prec CALL -> generic
  | e "<" e -> less | e ">" e -> more | e "+" e -> add | NAME
type: NAME ("<" type ">")?
"""
    parser = predicting(parser_for, rules + WORDS)
    assert sketch(parser.parse("a+b<c<d>>()")) == "add(a generic(b type(c type(d))))"
    assert sketch(parser.parse("a+b<c<d>e")) == "more(less(less(add(a b) c) d) e)"


def test_contextual_scanning(parser_for):
    rules = """
%contextual
s: a "/" NAME -> divide | b "~" REGEX -> match
a: "(" a ")" | NAME
b: "(" b ")" | NAME
REGEX: /\\/[a-z]+/
"""
    parser = predicting(parser_for, rules + WORDS)
    assert parser.parse("((((x))))/y").kind == "divide"
    assert parser.parse("((((x))))~/y").children[1].text == "/y"


def test_indentation_and_soft_keywords(parser_for):
    rules = """
%indent _NL _IN _OUT
%soft "match"
block: s+
s: "match" e ":" _NL _IN block _OUT -> match | e _NL -> run
?e: NAME | "(" e ")" | e "(" e ")" -> call
NAME: /[a-z]+/
%ignore " "
"""
    parser = predicting(parser_for, rules)
    tree = parser.parse("match (((a))):\n  match (((match)))\nb\n")
    assert sketch(tree) == "block(match(a block(run(call(match match)))) run(b))"


def test_greedy_still_binds_where_its_choice_is_predicted(parser_for):
    rules = """
%greedy "else"
s: "if" a s -> short | "if" a s "else" s -> long | "if" b "!" -> other | NUMBER
a: "(" a ")" | NAME
b: "(" b ")" | NAME
"""
    parser = predicting(parser_for, rules + WORDS)
    assert (
        sketch(parser.parse("if x if y 1 else 2")) == "short(a(x) long(a(y) s(1) s(2)))"
    )


def test_an_inner_predicate_counts_only_where_its_alternative_fits(parser_for):
    rules = 's: b | a\na: &{ self.peek().text == "x" } NAME "!"?\nb: NAME "?"?\n'
    parser = parser_for(rules + WORDS)
    found = [parser.parse(text).children[0].kind for text in ("x", "y", "x!", "x?")]
    assert found == ["a", "b", "a", "b"]


def test_threads_share_the_automaton(parser_for):
    parser = predicting(parser_for, IFS + WORDS)

    def job(depth):
        tree = parser.parse("when " + "if " * depth + "a" + " else b" * depth)
        return sum(len(node.children) == 1 for node in tree.walk() if node.kind == "if")

    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(job, range(1, 25))) == [1] * 24
    finally:
        sys.setswitchinterval(before)


def test_an_automaton_that_has_grown_large_starts_over(parser_for):
    parser = predicting(parser_for, "top: s+\n" + IFS + WORDS)
    text = "if if a else b when if c else d " * 3
    tree, old = parser.parse(text), parser._TABLES.predictor.dfa()
    old.size = 10**9
    assert parser.parse(text) == tree
    assert parser._TABLES.predictor.dfa() is not old


def test_compiled_with_mypyc(tmp_path, monkeypatch):
    top = 'top: &{ self.peek().text == "<" } "<" s | "<" NAME | &("[" NUMBER) e | x\n'
    typed = '%extend top: "!" leaf\n?leaf: a=NAME -> Named | a=NUMBER -> Numbered\n'
    grammar = llgen.loads(top + typed + IFS + LISTS + WORDS)
    (tmp_path / "native_parser.py").write_text(llgen.generate(grammar))
    command = [sys.executable, "-m", "mypyc", "native_parser.py"]
    monkeypatch.setenv("MYPYC_OPT_LEVEL", "0")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    monkeypatch.syspath_prepend(tmp_path)
    native, pure = importlib.import_module("native_parser"), llgen.compile(grammar)
    assert not native.__file__.endswith(".py")
    for text in ("< when if a else b", "[1, [[a] for b]]", "[" * 300 + "a" + "]" * 300):
        assert repr(native.parse(text)) == repr(pure.parse(text))
    assert isinstance(native.parse("! 1").children[0], native.Leaf)
    assert str(refusal(native, "[[a] 1]")) == str(refusal(pure, "[[a] 1]"))


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ('s: "i" s ("e" s)? | "x"', "i" * 3_000 + "x" + "ex" * 3_000),
        ('e: e "+" e | e "*" e | "(" e ")" | "x"', "x+x*" * 2_000 + "x"),
    ],
    ids=["dangling else", "operators"],
)
def test_ordered_needs_no_prediction_where_going_on_always_serves(
    parser_for, rules, text
):
    parser = parser_for(f"%ordered\n{rules}")
    assert not hasattr(parser.Parser, "predict")
    assert parser.parse(text).children[-1].end == len(text)


def test_a_soft_keyword_that_wins_a_tie_takes_no_other_input_away(parser_for):
    rules = """
%soft "match" "print"
s: e ";" -> run | e "=" e ";" -> set | "print" e ";" -> print | "match" e ":" -> match
?e: NAME | "(" e ("," e)* ")" -> tuple | e "(" e ("," e)* ")" -> call
"""
    parser = parser_for(rules + WORDS)
    texts = ["print (a);", "print (a, b) = c;", "match (a, b);", "match (a, b):"]
    kinds = [parser.parse(text).kind for text in texts]
    assert kinds == ["print", "set", "run", "match"]


def test_an_alternative_that_is_resumed_twice_is_its_own_rival(parser_for):
    parser = parser_for(
        '%ordered\n!s: "a" | (s "b" | s "b" "b") "c"? t\n!t: "b" | "c"\n'
    )
    assert sketch(parser.parse("abbcb")) == "s(s(a) b b c t(b))"
    assert sketch(parser.parse("abb")) == "s(s(a) b t(b))"
    assert codes('s: "c" | (t u | t t) "b" t\nt: s\nu: s\n')


def test_a_predicate_that_cannot_be_tested_first_is_left_to_the_prediction(parser_for):
    rules = '%ordered\n!s: &("b" "a") "b" "a" (s s)* | s "b" s | "b"\n%left "b"\n'
    parser = predicting(parser_for, rules)
    assert sketch(parser.parse("babab")) == "s(b a s(b a) s(b))"
    assert sketch(parser.parse("babb")) == "s(b a s(b) s(b))"


def test_the_help_tells_alternatives_with_the_same_text_apart():
    (error,) = diagnostics("s: NAME -> one | NAME -> two\n" + WORDS)
    assert "change alternative 1 or alternative 2 so that" in str(error)


def test_a_rival_that_loses_to_greedy_may_hide_a_predicate(parser_for):
    rules = """
%greedy "a"
%ordered
!s: t | "b" ("b" t)?
!t: u | "a" "a" ("b" | t "a") | "b" t
!u: !("c" "b") "c" | "a"
"""
    parser = parser_for(rules)
    assert sketch(parser.parse("aaca")) == "s(t(a a t(u(c)) a))"
    assert sketch(parser.parse("a")) == "s(t(u(a)))"


def test_recovery_gives_up_on_an_ending_that_a_directive_bars(parser_for, monkeypatch):
    parser = parser_for('%greedy "a"\ns: "(" t "a"\nt: "a"*\n')
    lengths = []

    class Measured(parser._Completer):
        def path(self, state, most):
            lengths.append(len(steps := super().path(state, most)))
            return steps

    monkeypatch.setattr(parser, "_Completer", Measured)
    assert parser.parse_recovering("(a")[1][0].found == "$end"
    assert 0 < max(lengths) < 20


def test_a_soft_keyword_needs_no_prediction_against_a_lone_name(parser_for):
    rules = '%soft "any"\np: NAME -> name | all | NAME "." NAME -> dot\nall: "any"\n'
    parser = parser_for(rules + WORDS)
    assert not hasattr(parser.Parser, "predict")
    trees = [sketch(parser.parse(text)) for text in ("any", "a", "any.a")]
    assert trees == ["p(all())", "name(a)", "dot(any a)"]


PADDED = 'start: ws v ws\nv: "1" | a\na: o v* c\no: ws "[" ws\nc: ws "]" ws\n'


def test_white_space_on_both_sides_of_everything_needs_no_tie_broken(parser_for):
    parser = parser_for(f'%ordered\n{PADDED}ws: " "*\n')
    text = (" " * 500).join("[[[[1]]]]")
    tree = parser.parse(text, max_steps=5)
    assert {len(node.text) for node in tree.walk() if node.kind == "ws"} == {0, 500}


def test_calls_that_begin_at_many_places_share_their_reading(parser_for):
    parser = predicting(parser_for, f'%ordered\n{PADDED}ws: " " ws |\n')
    text = "[" + " " * 300 + "[" + "1" * 20_000 + "]]"
    assert parser.parse(text).end == len(text)

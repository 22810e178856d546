"""A rule in, its undecided flow graph out."""

from tests.stages import lowered


def test_an_option_and_a_group_are_forks():
    grammar = 's: "a" ("b" | t)?\nt: "c"'
    assert lowered(grammar) == """
first = position
fork
  branch 1: L1
L1: children = []
take "a"
fork
  branch 1: L2
  stop: L4
L2: fork
  branch 1: L3
  branch 2: L6
L3: take "b"
L4: s = s(children)
fork
  stop: L5
L5: return s
L6: call t(); children.append(result)
goto L4
"""


def test_left_recursion_is_a_loop_after_the_other_alternatives():
    grammar = 'sum: sum "+" N | N\nN: /[0-9]/'
    assert lowered(grammar) == """
first = position
fork
  branch 2: L1
L1: take N; token = N
sum = sum([token])
L2: fork
  branch 1: L3
  stop: L4
L3: sum' = sum
take "+"
take N; token = N
sum = sum([sum', token])
goto L2
L4: return sum
"""


def test_an_operator_tests_its_level_and_sets_that_of_its_operand():
    grammar = '%left "+"\n%right "^"\ne: e "+" e | e "^" e | "x"'
    assert lowered(grammar) == """
first = position
fork
  branch 3: L1
L1: take "x"
e = e([])
L2: fork
  branch 1: L3
  branch 2: L4
  stop: L5
L3: e' = e
guard if min_precedence <= 1
take "+"
call e(2); e'' = result
e = e([e', e''])
goto L2
L4: e' = e
guard if min_precedence <= 2
take "^"
call e(2); e'' = result
e = e([e', e''])
goto L2
L5: return e
"""


def test_predicates_are_guards_and_an_action_is_a_step():
    grammar = 's: &(N N) x=N => { int(x.text) } | !(N) "+"\nN: /[0-9]/'
    assert lowered(grammar) == """
first = position
fork
  branch 1: L1
  branch 2: L4
L1: guard if &(N N)
take N; x_text = text
s = { int(x.text) }
L2: fork
  stop: L3
L3: return s
L4: guard
only ~N
take "+"
s = s([])
goto L2
"""

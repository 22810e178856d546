"""A rule in, its decided flow graph out."""

from tests.stages import decided


def test_one_token_chooses_an_alternative():
    grammar = 's: "a" -> one | "b" -> two'
    assert decided(grammar) == """
first = position
switch
  on "a": L1
  on "b": L3
L1: take "a"
s = one([])
L2: return s
L3: take "b"
s = two([])
goto L2
"""


def test_lookahead_goes_deeper_only_where_it_must():
    grammar = 's: t "b" -> one | "a" "c" -> two\nt: "a" | "d"'
    assert decided(grammar) == """
first = position
switch
  on "a" then ("c"): L1
  on "a"|"d": L3
L1: take "a"
take "c"
s = two([])
L2: return s
L3: call t(); t = result
take "b"
s = one([t])
goto L2
"""


def test_factoring_reads_a_call_once_and_builds_the_node_later():
    grammar = 's: t "b" -> one | t "c" -> two\nt: "a"+'
    assert decided(grammar) == """
first = position
call t(); t = result
switch
  on "b": L1
  on "c": L3
L1: take "b"
s = one([t])
L2: return s
L3: take "c"
s = two([t])
goto L2
"""


def test_what_nests_is_predicted():
    grammar = 's: p "!" -> one | q "?" -> two\np: "(" p? ")"\nq: "(" q? ")"'
    assert decided(grammar) == """
first = position
switch
  on "(" if predicted 1: L1
  on "(": L3
L1: call p(); p = result
take "!"
s = one([p])
L2: return s
L3: call q(); q = result
take "?"
s = two([q])
goto L2
"""

"""The algorithms on flow graphs, on graphs made by hand."""

import pytest

from llgen.ir import flow
from llgen.ir.flow import Do, Edge, Link, Return, Switch, Take
from llgen.ir.liveness import Liveness
from llgen.ir.mapping import mapped
from llgen.ir.printing import graph_text
from llgen.ir.values import EMPTY_LIST, Step, Store, TokenAs, Variable, assign
from llgen.semantics import types
from tests.stages import built

ITEMS = Variable("items", types.list_of(types.TOKEN))
LOOP = """\
items = []
L1: switch
  on "a": L2
  else: L3
L2: take "a"; items.append("a")
goto L1
L3: return items
"""


@pytest.fixture(scope="module")
def sets():
    return built('s: "a" "b"').facts.sets


@pytest.fixture
def loop(sets):
    """The graph of LOOP, with a link on its way back."""
    kinds, back = sets.masks['"a"'], flow.link()
    take = Take(('"a"',), kinds, (Step(Store.APPEND, (ITEMS,), TokenAs('"a"')),), back)
    back.next = Switch([Edge(((kinds, None),), (), take)], Return(ITEMS))
    return Do(assign(ITEMS, EMPTY_LIST), back.next)


def test_a_copy_has_no_links_and_shares_no_point(loop, sets):
    assert graph_text(loop, sets) == LOOP.replace("goto", "link\ngoto")
    copy = flow.rewritten(loop)
    assert graph_text(copy, sets) == LOOP
    assert set(flow.points(copy)).isdisjoint(flow.points(loop))


def test_a_point_that_becomes_a_link_is_dropped(loop, sets):
    copy = flow.rewritten(loop, lambda p: Link(p.next) if isinstance(p, Do) else p)
    assert graph_text(copy, sets) == LOOP.removeprefix("items = []\n")


def test_mapping_reaches_targets_and_results(loop, sets):
    other = Variable("other", ITEMS.type)
    copy = mapped(loop, lambda value: other if value == ITEMS else value)
    assert graph_text(copy, sets) == LOOP.replace("items", "other")


def test_a_variable_is_live_from_its_assignment_round_the_loop(loop):
    liveness = Liveness()
    first, *rest = flow.points(loop)
    assert liveness.before(first) == set()
    assert all(liveness.before(point) == {ITEMS} for point in rest)

import random
from itertools import pairwise
from types import SimpleNamespace
from xml.etree import ElementTree

from llgen.workbench.pictures import to_dot, to_svg
from tests.workbench.oracles import EXPRESSION

SVG = "{http://www.w3.org/2000/svg}"


def node(kind, *children):
    return SimpleNamespace(kind=kind, children=list(children), text="whole")


def token(kind, text):
    return SimpleNamespace(kind=kind, text=text)


def labels(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def test_dot_lists_each_node_and_edge_in_order():
    assert to_dot(node("sum", token("N", "1"), token('"+"', "+"), None)).splitlines()[
        3:
    ] == [
        '  n0 [label="sum"];',
        '  n1 [label="N 1", style=rounded];',
        "  n0 -> n1;",
        '  n2 [label="\\"+\\"", style=rounded];',
        "  n0 -> n2;",
        '  n3 [label="None", style=dashed];',
        "  n0 -> n3;",
        "}",
    ]


def test_any_text_stays_text():
    tree = node("s", token("T", '</script>"\\N&lt;\n\x00\u2028\ud800'), [1.5])
    escaped = 'T </script>"\\N&lt;\\n\\x00\\u2028\\ud800'
    assert labels(to_svg(tree)) == ["s", escaped, "list", "1.5"]
    assert r'label="T </script>\"\\N&amp;lt;\\n\\x00\\u2028\\ud800"' in to_dot(tree)


def test_a_deep_tree_is_drawn():
    tree = token("x", "x")
    for _ in range(3_000):
        tree = node("list", token("x", "x"), tree)
    assert len(labels(to_svg(tree))) == to_dot(tree).count("label=") == 6_001


def test_boxes_never_overlap_in_random_trees():
    rng = random.Random(0)
    for _ in range(50):
        nodes = [node("r")]
        for _ in range(40):
            nodes.append(node("n" * rng.randint(1, 12)))
            rng.choice(nodes[-6:-1]).children.append(nodes[-1])
        assert_tidy(to_svg(nodes[0]))


def test_parse_draws_a_real_tree(run):
    result = run("parse", EXPRESSION, "--text", "(id + id) * id", "--format", "svg")
    assert labels(result.stdout)[:4] == ["E", "T", "F", "("]
    assert_tidy(result.stdout)


def assert_tidy(svg):
    picture = ElementTree.fromstring(svg)
    boxes = sorted(
        [int(box.get(name)) for name in ("y", "x", "width")]
        for box in picture.iter(f"{SVG}rect")
    )
    assert len(boxes) > 20
    assert all(0 <= x <= int(picture.get("width")) - width for _, x, width in boxes)
    assert all(a[0] < b[0] or a[1] + a[2] < b[1] for a, b in pairwise(boxes))

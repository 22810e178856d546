"""A small grammar taken through the first stages, and its flow graphs as text."""

from llgen import pipeline
from llgen.ir.printing import graph_text
from llgen.lowering.left_corner import Lowerer
from llgen.notations import read_text
from llgen.options import Options


def built(text, k=None, notation="llg"):
    return pipeline.build(read_text(text, notation=notation), Options(k), notes=False)


def lowered(text, notation="llg"):
    """The undecided graph of the first rule."""
    facts = built(text, notation=notation).facts
    entry = Lowerer(facts).function(facts.grammar.rules[0])
    return "\n" + graph_text(entry, facts.sets)


def decided(text, k=None):
    """The decided graph of the first rule."""
    build = built(text, k)
    return "\n" + graph_text(build.program.functions[0].entry, build.facts.sets)

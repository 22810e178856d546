r"""Every name that ANTLR takes in `\p{...}`, compared over all code points."""

import re
import subprocess
from pathlib import Path

import pytest

from harness import oracle
from llgen.grammar import intervals
from llgen.notations.antlr.properties import antlr_property
from llgen.regex.properties import characters_with

pytestmark = pytest.mark.xdist_group("antlr")

# The properties that llgen refuses, as docs/from-antlr.md lists them.
ABSENT = re.compile(
    r"(bc|bidi_class|bpt|bidi_paired_bracket_type|ea|east_asian_width"
    r"|vo|vertical_orientation|[lt]ccc|(lead|trail)_canonical_combining_class)=.*"
    r"|cwkcf|changes_when_nfkc_casefolded|comp_ex|full_composition_exclusion"
    r"|(basic|rgi)_emoji|(case_)?sensitive|nfk?[cd]_?inert|segstart|segment_starter"
)
# Since version 15, Unicode has reworked line breaking and made new blocks. In any other
# property it has moved at most this many of the characters that it had then.
REWORKED = re.compile(r"(lb|line_break)=.*|(in|blk=|block=)(nb|no_block)")
MOST_MOVED = 57


@pytest.fixture(scope="module")
def theirs():
    if (jar := oracle.find_jar()) is None:
        pytest.skip(oracle.HOW_TO_INSTALL)
    command = ["java", "-cp", jar, Path(__file__).with_name("Properties.java")]
    lines = subprocess.check_output(command, text=True).splitlines()
    return {
        name: tuple(zip(map(int, ends[::2]), map(int, ends[1::2]), strict=True))
        for name, *ends in map(str.split, lines)
    }


def ours(name):
    meaning = antlr_property(name)
    return characters_with(meaning) if isinstance(meaning, str) else meaning


def differing(one, other):
    return intervals.union(
        intervals.difference(one, other) + intervals.difference(other, one)
    )


def test_the_properties_differ_only_as_the_versions_of_unicode_do(theirs):
    newer = intervals.difference(theirs["cn"], ours("Cn"))
    names = [name for name in theirs if not ABSENT.fullmatch(name)]
    assert len(names) > 3_000
    for name in names:
        if ours(name) != theirs[name] and not REWORKED.fullmatch(name):
            moved = intervals.difference(differing(ours(name), theirs[name]), newer)
            assert sum(high - low + 1 for low, high in moved) <= MOST_MOVED, name


@pytest.mark.parametrize(
    "name", ["control", "extended_pictographic", "extpict", "blank", "graph", "print"]
)
def test_no_old_character_has_moved_in(theirs, name):
    newer = intervals.difference(theirs["cn"], ours("Cn"))
    assert not intervals.difference(differing(ours(name), theirs[name]), newer)


def test_an_absent_property_is_refused(theirs):
    for name in sorted(filter(ABSENT.fullmatch, theirs))[::10]:
        with pytest.raises(re.error, match="knows no Unicode property"):
            ours(name)

"""The fallback for the patterns that `re` cannot match."""

import pytest

from tests.lexing.scanners import scanned, scanner_for


@pytest.mark.parametrize("count", ["1000", "0..1000", "500..999", "999..1000"])
def test_large_counts_take_the_longest_match(count):
    scanner = scanner_for(f'start: T\nT: "<" ("a" | "bb")~{count} "ac"?')
    least, _, most = count.partition("..")
    least, most = int(least), int(most or least)
    assert len(scanner.lexer.patterns[0].table) < 2_000
    for size in {max(least - 1, 0), least, (least + most) // 2, most, most + 1}:
        first = scanned(scanner, "<" + "a" * size)[0]
        assert first == (
            ("T", 0, 1 + min(size, most)) if size >= least else ("$bad", 0, 0)
        )
    assert scanned(scanner, "<" + "bb" * most + "ac") == [("T", 0, 2 * most + 3)]


@pytest.mark.parametrize(
    "comment", ['"(*" (C | /./s)* "*)"', '"(*" ("(" | "*" | " " | "(*x")* "*)"']
)
def test_unclosed_openers_are_read_a_bounded_number_of_times(comment):
    scanner = scanner_for(f'start: ("(" | "*" | " " | C)*\nC: {comment}')

    class Counted(str):
        reads = 0

        def __getitem__(self, index):
            Counted.reads += 1
            return super().__getitem__(index)

    source = scanner.scan(Counted("(* " * 1_000), None, "start")
    assert source.count == 3_000
    dfas = [p.cached for p in scanner.lexer.patterns if getattr(p, "cached", None)]
    assert Counted.reads + sum(dfa.size for dfa in dfas) < 40 * 3_000

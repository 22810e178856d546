"""Text that invites quadratic time: in recovery, at a prompt, and in scanning."""

from collections.abc import Iterator
from functools import partial

import llgen
from benchmarks.measuring import race
from benchmarks.rows import Cost, Row
from harness import bundled
from harness.workloads import BRACKETS, noise

OVERRUN = 'start: (X | "a")*\nX: /a+b/'


def rows(rounds: int) -> Iterator[Row]:
    parser = bundled.parser("python")
    sample = bundled.GRAMMARS / "samples" / "python" / "inventory.py"
    tokens = parser.tokenize(sample.read_text(encoding="utf-8"))
    words = sorted({f"{token.text} " for token in tokens if len(token.text) < 12})
    for name, choices in (("tokens", words), ("brackets", BRACKETS)):
        texts = noise(choices, 400_000), noise(choices, 40_000)
        long, short = race([partial(parser.parse_recovering, t) for t in texts], rounds)
        yield Cost(f"recovery, random {name} as Python, 400 kB", "40 kB", long, short)

    json = llgen.compile(llgen.load(bundled.GRAMMARS / "json.llg"), extras=["complete"])
    texts = "[" * 100_000, "[" * 25_000
    deep, shallow = race([partial(json.is_incomplete, t) for t in texts], rounds)
    yield Cost("`is_incomplete`, JSON 100,000 deep", "25,000 deep", deep, shallow)

    scan = llgen.compile(llgen.loads(OVERRUN, notation="llg")).parse
    long, short = race([partial(scan, "a" * n) for n in (400_000, 40_000)], rounds)
    yield Cost('`/a+b/` beside `"a"`, a run of 400,000', "40,000", long, short)

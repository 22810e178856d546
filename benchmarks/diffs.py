"""How much of a module a small edit of its grammar changes."""

import argparse
import difflib
import statistics

import llgen
from harness.bundled import GRAMMARS
from harness.edits import KINDS, change

STEMS = ("lua", "sql", "c")


def main() -> None:
    command = argparse.ArgumentParser("python -m benchmarks.diffs", description=__doc__)
    command.add_argument("--edits", type=int, default=20, help="how many in all")
    command.add_argument("--show", action="store_true", help="print the methods' diffs")
    given = command.parse_args()
    texts = {stem: (GRAMMARS / f"{stem}.llg").read_text("utf-8") for stem in STEMS}
    modules = {s: llgen.generate(llgen.loads(texts[s], notation="llg")) for s in STEMS}
    changes = []
    for seed in range(given.edits):
        stem, kind = STEMS[seed % 3], KINDS[seed // 3 % 3]
        changes.append(found := change(texts[stem], modules[stem], kind, seed))
        print(
            f"{stem}: one more {kind} in {found.rule}: {found.lines} lines,"
            f" {len(found.methods)} methods; unexplained: {found.unexplained or 'none'}",
            flush=True,
        )
        for name, (old, new) in found.methods.items() if given.show else ():
            diff = difflib.unified_diff(old.split("\n"), new.split("\n"), name, n=0)
            print(
                *(line.rstrip() for line in diff if line[:2] not in ("@@", "++")),
                sep="\n",
            )
    median = statistics.median(each.lines for each in changes)
    unexplained = sum(len(each.unexplained) for each in changes)
    print(f"median {median:g} lines; {unexplained} methods changed for no reason")


if __name__ == "__main__":
    main()

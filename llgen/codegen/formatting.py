"""Formatting with black, which is slow, and so is given only what needs it."""

WIDTH = 88


def fits(text: str) -> bool:
    return text.isascii() and max(map(len, text.split("\n"))) <= WIDTH


def format_code(source: str, width: int = WIDTH) -> str:
    import black
    from black.mode import TargetVersion
    from black.parsing import InvalidInput
    from black.report import NothingChanged

    # black writes only what all its targets read, and parses what any of them does.
    mode = black.Mode({TargetVersion.PY39, TargetVersion.PY311}, line_length=width)
    try:
        return black.format_file_contents(source, fast=True, mode=mode)
    except (NothingChanged, RecursionError, InvalidInput):
        # Python reads deeper and newer code than black.
        return source


def format_statement(margin: str, text: str) -> str:
    """One statement, or the head of one, as black would have it at this margin."""
    before = "if _:\n    pass\n" if text.startswith("elif ") else ""
    after = "\n    pass" if text.endswith(":") else ""
    lines = format_code(f"{before}{text}{after}\n", WIDTH - len(margin)).splitlines()
    kept = lines[before.count("\n") : len(lines) - after.count("\n")]
    return "\n".join(margin + each for each in kept)

"""A little of most of Python's syntax."""

import asyncio
import itertools as it
from dataclasses import dataclass, field


@dataclass(order=True)
class Item:
    name: str
    count: int = 0
    tags: set[str] = field(default_factory=set)


def restock(items, /, amount=1, *more, limit: int | None = None, **notes) -> list[Item]:
    for item in it.chain(items, more):
        if (room := (limit or 0xFF) - item.count) <= 0:
            continue
        item.count += min(amount, room)
    return sorted(items, key=lambda item, sign=-1: sign * item.count)[:10]


def describe(command):
    match command.split():
        case ["add", name, *rest] if name not in {"", "-"}:
            return f"adding {name!r} with {len(rest)} tags"
        case [("drop" | "remove") as verb, _]:
            return verb
        case Item(name, count=0) | {"name": name}:
            return name
        case _:
            match = None  # a soft keyword is a name too
            return match


async def copy(source, target):
    try:
        with (
            open(source, "rb") as reader,
            open(target, "wb") as writer,
        ):
            first, *others = [line async for line in lines(reader) if line != b"\n"]
            writer.writelines([first, *others])
    except* OSError as errors:
        raise SystemExit(1) from errors
    finally:
        await asyncio.sleep(1e-3)


async def lines(reader):
    while line := reader.readline():
        yield line

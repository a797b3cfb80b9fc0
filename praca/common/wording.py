"""Phrases that many messages share."""

from collections.abc import Sequence


def several(number: int, one: str, more: str = "") -> str:
    return f"{number:,} {one if number == 1 else more or one + 's'}"


def shortened(name: str, longest: int) -> str:
    """Cut in the middle, since names often differ only at the end: "… valve A", "… valve B"."""
    if len(name) <= longest:
        return name
    end = longest // 2
    return f"{name[: longest - end - 1]}…{name[len(name) - end :]}"


def first_few(names: Sequence[object], most: int = 20) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more

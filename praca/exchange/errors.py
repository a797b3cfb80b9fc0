"""What is wrong with a file, gathered so that one pass of editing can mend it all."""

from collections.abc import Iterable

_LONGEST_QUOTED = 60


class TableError(Exception):
    """The file cannot be read. Each of `faults` is a whole message for the user."""

    def __init__(self, faults: str | Iterable[str]) -> None:
        self.faults: list[str] = [faults] if isinstance(faults, str) else list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)


class Faults:
    """Collects faults in any order and raises them in the order of the file."""

    def __init__(self) -> None:
        self._found: list[tuple[int, str]] = []

    def add(self, line: int, cause: str, *, column: str = "") -> None:
        place = f"Line {line}, column {quoted(column)}" if column else f"Line {line}"
        self._found.append((line, f"{place}: {cause}"))

    def error(self) -> TableError:
        return TableError(text for _, text in sorted(self._found, key=lambda fault: fault[0]))

    def raise_if_any(self) -> None:
        if self._found:
            raise self.error()


def quoted(text: str) -> str:
    """Text from the file, made short and safe to print on one line of a terminal."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:_LONGEST_QUOTED])
    return f'"{shown}..."' if len(text) > _LONGEST_QUOTED else f'"{shown}"'

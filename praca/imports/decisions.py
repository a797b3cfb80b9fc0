"""What a person decides about rows that match a record only in part."""

import re
from collections.abc import Mapping

from praca.exchange.errors import Faults, quoted
from praca.imports.kind import Question

DOUBTFUL = Question(
    "doubtful",
    "Rows that may be there already",
    "Needed only if the check finds some.",
    {"skip": "Are there already: skip them", "add": "Are new: add them"},
)
EXCEPT_LINES = Question(
    "except_lines", "Except these lines", "Such as 12, 15. They get the other answer."
)


class Doubts:
    def __init__(self, answers: Mapping[str, str], faults: Faults) -> None:
        self._answer, self._faults = answers.get(DOUBTFUL.name, "").lower(), faults
        typed = answers.get(EXCEPT_LINES.name, "")
        if not re.fullmatch(r"(?:[\s,;]*[0-9]{1,9}\b)*[\s,;]*", typed):
            faults.add(None, f"{quoted(typed)} is not a list of line numbers, such as 12, 15.")
        self._excepted = {int(line) for line in re.findall("[0-9]{1,9}", typed)}
        self._asked: set[int] = set()

    def is_new(self, line: int, why: str) -> bool:
        self._asked.add(line)
        if not self._answer:
            self._faults.add(line, f"{why} Say with --doubtful whether to skip or add such rows.")
        return (self._answer == "add") != (line in self._excepted)

    def finish(self) -> None:
        for line in sorted(self._excepted - self._asked):
            self._faults.add(line, "is named as an exception, but nothing about it is in doubt.")

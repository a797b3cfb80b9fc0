"""Columns that change what a row stands for: a count, a running total, failed or suspended."""

import re
from collections.abc import Callable

from praca.exchange.cells import Column, name_key, name_words
from praca.exchange.errors import Faults, quoted
from praca.exchange.numbers import read_numbers
from praca.imports.fields import Field, yes_or_no
from praca.imports.sheet import Sheet

_EVENTS = "(?:failures|fails|faults|events|occurrences|units|items|runs|tests|trials|attempts)"
_QUANTITY = re.compile(
    rf"qty|quantity|count|counts|n|freq|frequency|repeats|repetitions|trials|multiplicity"
    rf"|(?:qty|quantity|number|num) (?:in state|in group|failed|tested)|no failed"
    rf"|(?:qty|quantity|number|num|no|n|count) (?:of )?{_EVENTS}"
    rf"|(?:{_EVENTS}|failure|event|run|test) (?:count|qty|quantity)"
    r"|runs|occurrences|anzahl|menge|quantité|cantidad"
)
_TOTAL_WORDS = {"cumulative", "cum", "cumul", "accumulated", "running", "total"}
_FAILURE_WORDS = {"failures", "failure", "faults", "defects", "errors", "count", "events"}
_ONE_FAILURE = {"1", "f", "x", "y", "fail", "failed", "failure", "yes", "true", "exact"}
_NO = {"0", "n", "no", "false"}
_SUSPENSION = re.compile(
    r"s|c|susp.*|(?:right|left|interval)?censor.*|surviv.*|unfailed|notfailed|nofailure"
    r"|(?:still)?running|runout|end|endoftest|pass|passed"
)
_NOT_THESE = "Each row must be one failure. If the column is no such thing, drop it with --map."
_SUSPENDED = f"is a suspension: log time with no failure as a passed run. {_NOT_THESE}"


def failure_fields() -> list[Field]:
    return [
        Field("quantity", "Failures at that time", form="count"),
        Field(
            "failed",
            "Failed",
            ("fc", "failures", "event", "status", "state"),
            read=_one_failure,
        ),
        Field("suspended", "Suspended", ("censored",), read=_not_suspended),
        Field("failures_so_far", "Running total of failures", ("cfc",), form="count"),
    ]


def _one_failure(text: str) -> None:
    if _SUSPENSION.fullmatch(name_key(text)):
        raise ValueError(f"{quoted(text)} {_SUSPENDED}")
    if text.lower() not in _ONE_FAILURE:
        raise ValueError(f"{quoted(text)} is not one failure. {_NOT_THESE}")


def _not_suspended(text: str) -> None:
    word = name_key(text)
    if word == "f" or word.startswith("fail"):
        return
    if _SUSPENSION.fullmatch(word) or yes_or_no(text):
        raise ValueError(_SUSPENDED)


def _is_quantity(column: Column) -> bool:
    """Not a column that only numbers the rows, as "n" may."""
    serial = [str(number) for number in range(1, len(column.cells) + 1)]
    numbering = name_key(column.name) == "n" and list(column.cells.values()) == serial
    name = " ".join(name_words(column.name.replace("#", " no ")))
    return bool(_QUANTITY.fullmatch(name)) and not numbering


def _totals_failures(column: Column) -> bool:
    words = set(name_words(column.name))
    return bool(words & _TOTAL_WORDS and words & _FAILURE_WORDS) and "time" not in words


def _marks_suspensions(column: Column) -> bool:
    words = name_words(column.name)
    either = any(word.startswith("fail") for word in words)
    return not either and any(word.startswith(("censor", "suspen")) for word in words)


def _marks_failures(column: Column) -> bool:
    """By its name, or by cells such as F and S under any name."""
    words, cells = set(name_words(column.name)), set(map(name_key, column.cells.values())) - {""}
    suspensions = set(filter(_SUSPENSION.fullmatch, cells))
    if words & {"state", "status", "event", "failed", "failure", "outcome", "result"}:
        flags = cells & _NO and cells <= _NO | _ONE_FAILURE
        return bool(suspensions or flags)
    lettered = cells <= {"s", "c"}  # Or a rig's or a shift's letter.
    return bool(suspensions) and not lettered and cells - suspensions <= _ONE_FAILURE


_RECOGNISED: dict[str, Callable[[Column], bool]] = {
    "failures_so_far": _totals_failures,
    "quantity": _is_quantity,
    "suspended": _marks_suspensions,
    "failed": _marks_failures,
}


def take_telling_columns(sheet: Sheet) -> None:
    """Whatever they are called, so that none is kept as mere text."""
    for name, fits in _RECOGNISED.items():
        sheet.take(name, fits)


def failures_by_line(sheet: Sheet, lines: list[int], faults: Faults) -> dict[int, int]:
    """How many failures each row stands for. `lines` are in the order of time."""
    for name in ("failed", "suspended"):
        sheet.values(name, faults)
    for name, fits in _RECOGNISED.items():
        for column in sheet.unread().values() if name not in sheet.choices.columns else ():
            if fits(column):
                cause = f"could be “{sheet.fields[name].label}” too. Choose one with --map."
                faults.add(sheet.header.line, cause, column=column.name)
    for name in ("quantity", "failed"):
        column = sheet.column(name)
        for line, text in column.cells.items() if any(column.cells.values()) else ():
            if not text:
                faults.add(line, "is blank, unlike other rows. Fill it in.", column=column.name)
    counts = dict.fromkeys(lines, 1) | sheet.values("quantity", faults)
    for line in (line for line, count in counts.items() if not count):
        faults.add(line, f"is no failure. {_NOT_THESE}", column=sheet.name_of("quantity"))
    totals, so_far = sheet.values("failures_so_far", faults), 0
    for line in lines:
        so_far += counts[line]
        if totals.get(line, so_far) != so_far:
            cause = f"makes {totals[line]:,} failures so far, but the rows give {so_far:,}."
            faults.add(line, f"{cause} {_NOT_THESE}", column=sheet.name_of("failures_so_far"))
            break
    return counts


def check_one_run_a_row(sheet: Sheet, outcomes: dict[int, str], faults: Faults) -> list[str]:
    """Refuses a log of runs whose other columns say otherwise. Gives what to tell."""
    rename, notes = "If the column means something else, rename it.", []
    for column in sheet.unread().values():
        words = set(name_words(column.name))
        if words - {"number", "no", "of", "count", "qty"} in ({"failures"}, {"failed"}):
            for line, text in column.cells.items():
                if outcomes.get(line) == "pass" and re.fullmatch(r"(?i)[1-9]\d*|yes|true", text):
                    cause = f"{quoted(text)} says that this pass had a failure. {rename}"
                    faults.add(line, cause, column=column.name)
        elif _is_quantity(column) and not words & {"freq", "frequency"}:
            for line, count in read_numbers(column, Faults()).items():
                if count != 1:
                    cause = f"stands for {count:f} runs. Give each run a row of its own. {rename}"
                    faults.add(line, cause, column=column.name)
        for name in words & {"hours", "cycles"} if words & _TOTAL_WORDS else ():
            if not sheet.has(name):
                notes.append(
                    f"The column {quoted(column.name)} may be a running total, and was not read: "
                    f"the runs have no {name}."
                )
    for name in ("hours", "cycles"):
        column = sheet.written(name)
        if re.search("^cum|cumul|runningtotal", name_key(column.name)):
            cause = f"is a running total, but each run needs its own {name}. {rename}"
            faults.add(sheet.header.line, cause, column=column.name)
    return notes

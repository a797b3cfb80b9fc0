"""Columns that change what a row stands for: a count, a running total, failed or suspended."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from itertools import pairwise

from praca.exchange.cells import Column, name_key, name_words
from praca.exchange.errors import Faults, quoted
from praca.exchange.numbers import read_numbers
from praca.imports.fields import Field, yes_or_no
from praca.imports.sheet import Sheet

_COUNT_WORDS = {"qty", "quantity", "count", "counts", "anzahl", "menge", "quantité", "cantidad"}
_NUMBER_WORDS = {"n", "no", "nb", "num", "number"}
# What a name may hold beside those, and still count the row's failures or its runs.
_OF_FAILURES = {"failures", "fails", "failed", "events", "occurrences", "units", "items", "state"}
_OF_RUNS = {"runs", "tests", "trials", "attempts", "repeats", "repetitions", "passes", "tested"}
_FILLER = {"of", "in", "at", "per", "this", "time", "group", "failure", "event", "run", "test"}
_TOTAL_WORDS = {"cumulative", "cum", "cumul", "accumulated", "running", "total"}
_FAILURE_WORDS = {"failures", "failure", "faults", "defects", "errors", "count", "events"}
_TIME_WORDS = {"time", "times", "hours", "cycles", "between"}
_OTHER_UNITS = {
    **dict.fromkeys(("minutes", "min", "mins"), "minutes"),
    **dict.fromkeys(("seconds", "s", "sec", "secs"), "seconds"),
    "ms": "milliseconds",
    "days": "days",
}
_ONE_FAILURE = {"1", "f", "x", "y", "fail", "failed", "failure", "yes", "true", "exact"}
_NO = {"0", "n", "no", "false"}
_VALID_WORDS = {"valid", "validity", "scored", "counted", "include", "included", "gültig", "valide"}
_INVALID_WORDS = {"invalid", "exclude", "excluded", "aborted", "discarded", "ignore", "scrubbed"}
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
    if text.lower().removesuffix(".0") not in _ONE_FAILURE:
        raise ValueError(f"{quoted(text)} is not one failure. {_NOT_THESE}")


def _not_suspended(text: str) -> None:
    word = name_key(text)
    if word == "f" or word.startswith("fail"):
        return
    if _SUSPENSION.fullmatch(word) or yes_or_no(text.removesuffix(".0")):
        raise ValueError(_SUSPENDED)


def _counts(column: Column, things: set[str]) -> bool:
    """As "Qty" and "No. of failures" do, but not "Failure no.", nor an "n" that numbers rows."""
    words = set(name_words(column.name.replace("#", " no ")))
    if words == {"n"}:
        return not _numbers_rows(list(read_numbers(column, Faults()).values()))
    counting = words & _COUNT_WORDS or (words & _NUMBER_WORDS and words & things)
    return bool(counting) and words <= _COUNT_WORDS | _NUMBER_WORDS | things | _FILLER


def _numbers_rows(numbers: list[Decimal]) -> bool:
    """Two or three counts can run on by chance, so they must also start at 1, in order."""
    if len(numbers) <= 3:
        return len(numbers) != 1 and numbers == list(range(1, len(numbers) + 1))
    return all(b - a == 1 for a, b in pairwise(sorted(numbers)))


def _counts_failures(column: Column) -> bool:
    plain = name_key(column.name) in ("freq", "frequency", "occurrences", "ties", "multiplicity")
    return plain or _counts(column, _OF_FAILURES)


def _counts_runs(column: Column) -> bool:
    return name_key(column.name) in _OF_RUNS or _counts(column, _OF_RUNS)


def _totals_failures(column: Column) -> bool:
    words = set(name_words(column.name))
    return bool(words & _TOTAL_WORDS and words & _FAILURE_WORDS) and not words & _TIME_WORDS


def _marks_suspensions(column: Column) -> bool:
    words = name_words(column.name)
    either = any(word.startswith("fail") for word in words)
    return not either and any(word.startswith(("censor", "suspen")) for word in words)


def _marks_failures(column: Column) -> bool:
    """By its name, or by cells such as F and S under any name."""
    words = set(name_words(column.name))
    cells = {name_key(text.removesuffix(".0")) for text in column.cells.values()} - {""}
    suspensions = set(filter(_SUSPENSION.fullmatch, cells))
    if words & {"state", "status", "event", "failed", "failure", "outcome", "result"}:
        flags = cells & _NO and cells <= _NO | _ONE_FAILURE
        return bool(suspensions or flags)
    if words & {"failures", "faults", "defects", "bugs"} and not words & _TIME_WORDS:
        return bool(cells) and all(map(str.isdigit, cells))  # Counts by interval.
    lettered = cells <= {"s", "c"}  # Or a rig's or a shift's letter.
    return bool(suspensions) and not lettered and cells - suspensions <= _ONE_FAILURE


_RECOGNISED: dict[str, Callable[[Column], bool]] = {
    "failures_so_far": _totals_failures,
    "quantity": _counts_failures,
    "suspended": _marks_suspensions,
    "failed": _marks_failures,
}


def _means(name: str, column: Column) -> bool:
    return name == next((each for each, fits in _RECOGNISED.items() if fits(column)), None)


def take_telling_columns(sheet: Sheet) -> None:
    """Whatever they are called, so that none is kept as mere text."""
    for name in _RECOGNISED:
        sheet.take(name, partial(_means, name))


def failures_by_line(sheet: Sheet, lines: list[int], faults: Faults) -> dict[int, int]:
    """How many failures each row stands for. `lines` are in the order of time."""
    for name in ("failed", "suspended"):
        sheet.values(name, faults)
    for name in _RECOGNISED:
        for column in sheet.unread().values() if name not in sheet.choices.columns else ():
            if _means(name, column):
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
    if _may_be_running_total(sheet, [counts[line] for line in lines]):
        cause = "rises in every row, as a running total does. If it is one, read it as that "
        faults.add(
            sheet.header.line,
            f"{cause}with --map; if not, call it qty.",
            column=sheet.name_of("quantity"),
        )
    for line, text in sheet.column("notes").cells.items():
        if re.fullmatch("(?:right)?censored|suspended|suspension", name_key(text)):
            faults.add(line, f"{quoted(text)} {_SUSPENDED}", column=sheet.name_of("notes"))
    totals, so_far = sheet.values("failures_so_far", faults), 0
    for line in lines:
        so_far += counts[line]
        if totals.get(line, so_far) != so_far:
            cause = f"makes {totals[line]:,} failures so far, but the rows give {so_far:,}."
            faults.add(line, f"{cause} {_NOT_THESE}", column=sheet.name_of("failures_so_far"))
            break
    return counts


def _may_be_running_total(sheet: Sheet, counts: list[int]) -> bool:
    plain = {"qty", "quantity"} & set(name_words(sheet.name_of("quantity")))
    rising = len(counts) > 2 and all(a < b for a, b in pairwise(counts))
    return rising and not plain and "quantity" not in sheet.choices.columns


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
        elif marks := _marks_of_no_test(words):
            for line, text in column.cells.items():
                if outcomes.get(line) in ("pass", "fail") and name_key(text) in marks:
                    cause = f"{quoted(text)} says that this run does not count. Give it the "
                    faults.add(line, f"{cause}outcome “no test”. {rename}", column=column.name)
        elif _counts_runs(column):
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
    if unit := _other_unit(name := sheet.written("hours").name):
        cause = f"is in {unit}, but is read as hours. Give the times in hours. {rename}"
        faults.add(sheet.header.line, cause, column=name)
    return notes


def _marks_of_no_test(words: set[str]) -> set[str]:
    """The cells that set a run aside, under a name such as "Valid test" or "Excluded"."""
    words = words - {"is", "test", "run", "result", "y", "n"}
    if len(words) == 1 and words <= _VALID_WORDS:
        return _NO | {"invalid", "notvalid"}
    if len(words) == 1 and words <= _INVALID_WORDS:
        return {"1", "x", "y", "yes", "true"}
    return set()


def _other_unit(name: str) -> str:
    """As in "Duration (min)", but not "Min duration" or "Hours per day"."""
    words = name_words(name)
    in_hours = {"hours", "hour", "hrs", "hr", "h"}.intersection(words)
    return "" if in_hours or not words else _OTHER_UNITS.get(words[-1], "")

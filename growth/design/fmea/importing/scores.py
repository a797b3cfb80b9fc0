"""Severity, occurrence and detection scores. They are kept, and never read as anything else."""

import math
import re
from functools import partial

from growth.design.fmea.importing.columns import DETECTION
from praca.exchange.cells import Column, name_key, name_words
from praca.exchange.errors import quoted
from praca.imports.sheet import Sheet

_SCORE = re.compile(r"\d{1,4}(?:[.,]\d+)?(?:[eE][-+]?\d\d?)?", re.ASCII)
_WORDED_SCORE = re.compile(r"(?:10|[1-9]) ?[-–:=(] ?[^\W\d].*")  # As in "3 - High".
_NO_ENTRY = {"", "na", "tbd"}
_FACTORS = (
    {"s", "sev", "severity", "consequence", "impact"},
    {"o", "p", "l", "occ", "occur", "occurrence", "probability", "prob", "likelihood", "frequency"},
    {"d", "det", "detec", "detection", "detectability"},
)


def is_score(text: str) -> bool:
    return bool(_SCORE.fullmatch(text))


def set_scores_aside(sheet: Sheet) -> list[str]:
    """Gives what to tell. A column that the person chose stays as chosen."""
    notes, guessed = [], sheet.places.keys() - sheet.choices.columns.keys()
    if "detection" in guessed and _holds_scores(sheet.written("detection")):
        notes.append(f"The column {quoted(sheet.name_of('detection'))} is kept as a score.")
        del sheet.places["detection"]
        for key in map(name_key, ("detection", *DETECTION)):
            sheet.take("detection", partial(_is_method, key))
    if "criticality" in guessed - sheet.choices.values.keys() and _is_risk_score(sheet):
        notes.append(
            f"The column {quoted(sheet.name_of('criticality'))} is kept as a score: severity times "
            "occurrence is not a category. If it does hold categories, choose it with --map."
        )
        del sheet.places["criticality"]
    return notes


def _is_method(key: str, column: Column) -> bool:
    return name_key(column.name) == key and not _holds_scores(column)


def _holds_scores(column: Column) -> bool:
    texts = [text for text in column.cells.values() if name_key(text) not in _NO_ENTRY]
    return bool(texts) and all(is_score(text) or _WORDED_SCORE.fullmatch(text) for text in texts)


def _numbers(column: Column) -> dict[int, float]:
    return {n: float(text.replace(",", ".")) for n, text in column.cells.items() if is_score(text)}


def _is_risk_score(sheet: Sheet) -> bool:
    column, unread = sheet.written("criticality"), sheet.unread().values()
    factors = [
        next((_numbers(c) for c in unread if names & {*name_words(c.name)} and _numbers(c)), {})
        for names in _FACTORS
    ]
    scores = _numbers(column)
    if name_key(column.name) not in ("criticality", "crit") or not all(factors[:2]):
        return False
    if not scores or not _holds_scores(column):
        return False

    def derived(line: int) -> bool:
        given = [each.get(line, math.nan) for each in factors]
        return scores[line] in (math.prod(given[:2]), math.prod(given))

    return max(scores.values()) > 4 or sum(map(derived, scores)) > len(scores) / 2

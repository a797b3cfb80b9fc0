"""How another tracker says that a report ended. Only a word known to mean a fix earns credit."""

import re
from collections.abc import Mapping

from praca.exchange.cells import name_key

# As `name_key` gives them.
_COLUMN = re.compile(
    r"(?:customfield)?(?:r[eé]solution|l[oö]sung|resoluci[oó]n|risoluzione|resolução)"
    r"(?:code|type|name|reason|status|category)?\d*"
    r"|(?:resolved|state|status|close|closed|closing|closure)(?:reason|code|as)|reasonforclos.*"
    r"|reason|closure"
)
_FIXES = frozenset(
    map(
        name_key,
        (
            "fixed",
            "done",
            "resolved",
            "closed",
            "complete",
            "completed",
            "corrected",
            "implemented",
            "verified",
            "fixed and verified",
            "solved",
            "solved (permanently)",
            "corrigé",
            "terminé",
            "résolu",
            "behoben",
            "erledigt",
            "fertig",
            "corregido",
        ),
    )
)
_NO_FIX = re.compile(
    r"won'?t ?(fix|do)|duplicate|(can'?t|cannot|could not) (reproduce|duplicate)|works ?for ?me"
    r"|not.(a bug|planned|fixed)|no (fix|action|fault found)|invalid|rejected|declined"
    r"|(works )?as designed|by design|incomplete|abandoned|later|use as is"
    r"|not an? (problem|issue|defect)|workaround|moved|information provided|obsolete|deferred",
    re.IGNORECASE,
)
_TELLING = re.compile("resolution|status|state|action|fix|closure", re.IGNORECASE)


def _is_resolution(column: str) -> bool:
    return bool(_COLUMN.fullmatch(name_key(column)))


def words_on_closure(columns: Mapping[str, str]) -> list[tuple[str, str]]:
    """The resolutions, and then any other column that may tell."""
    telling = [p for p in columns.items() if _is_resolution(p[0]) or _TELLING.search(p[0])]
    return sorted(telling, key=lambda pair: not _is_resolution(pair[0]))


def not_known_as_fixes(columns: Mapping[str, str]) -> list[str]:
    """Each resolution that is no known fix, and each known refusal in another column."""
    return [
        " ".join(text.split())
        for name, text in words_on_closure(columns)
        if _NO_FIX.fullmatch(text.replace("’", "'"))
        or (_is_resolution(name) and (name_key(text) not in _FIXES or "?" in text))
    ]

"""The verdict, for someone from whom a report is hidden. It is the one that everybody gets.

Only what is named here is passed on, since any other part of a status may copy from such a report.
"""

from growth.status import selectors
from growth.status.scope import Scope
from praca.common import concealing
from praca.common.types import Json
from praca.problems.restricted import RESTRICTED

_PLAIN = ("date", "time", "project", "scope", "marking", "ready", "open_reports")
_OF_A_MILESTONE = ("id", "name", "kind", "date", "overdue", "clear", "on_judgement")
# A trend or a check that names no record may still quote a report.
_WITHHELD = "Its details are left out, as they may come from a restricted report."


def hides_reports_of(scope: Scope) -> bool:
    hidden = concealing.screen().ids
    return bool(hidden) and scope.project.problems.filter(pk__in=hidden).exists()


def screened_status(scope: Scope) -> Json:
    hidden = concealing.screen().numbers
    with concealing.one_request():  # What is computed may be kept, for every reader.
        status = selectors.live_status(scope)
    return {
        **{name: status[name] for name in _PLAIN},
        "restricted": True,
        "blockers": [_screened(each, hidden) for each in status["blockers"]],
        "cautions": [_screened(each, hidden) for each in status["cautions"]],
        "milestones": [
            {name: each[name] for name in _OF_A_MILESTONE} for each in status["milestones"]
        ],
    }


def _screened(finding: Json, hidden: set[str]) -> Json:
    shown = {name: finding[name] for name in ("kind", "problem", "campaign", "waiver")}
    if finding["problem"] in hidden:
        return shown | {"kind": "restricted", "waiver": None, "title": RESTRICTED, "text": ""}
    if finding["problem"] or finding["campaign"] or finding["kind"] == "no_campaign":
        return shown | {"title": finding["title"], "text": finding["text"]}
    return shown | {"title": finding["kind"].replace("_", " ").capitalize(), "text": _WITHHELD}

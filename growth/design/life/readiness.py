"""Life limits that are near or reached, for the status."""

from collections.abc import Iterator, Mapping
from typing import Any

from growth.design.life.limits import limit_standings, standings_within
from praca.common.types import Json
from praca.problems.readiness import (
    BlockerKind,
    ReadinessCheck,
    StatusScope,
    finding,
    first_findings,
)

_KEPT = ("unit", "state", "used", "text")


class LifeLimits(ReadinessCheck):
    name, group, order = "life_limits", "design", 10
    blockers = {
        "life_used": BlockerKind("life limit reached", "life limits reached", "mtbf_missed")
    }
    cautions = ("life_limit",)
    pages = dict.fromkeys(("life_used", "life_limit"), ("life_data", "Life data"))

    def read(self, scope: StatusScope) -> list[Json]:
        if contents := scope.contents:
            return [
                {name: each[name] for name in _KEPT}
                | {"path": contents.path_to(contents.units.get(each["unit_id"]))}
                for each in standings_within(contents)
                if each["state"] != "within"
            ]
        standings = limit_standings(scope.project, scope.items if scope.top else None, scope.unit)
        return [
            {name: each[name] for name in _KEPT}
            for each in standings
            if each["state"] != "within" and (scope.unit or each["state"] != "retired")
        ]

    def read_blocking(self, scope: StatusScope) -> list[Json]:
        return self.read(scope) if scope.unit else []

    def find_blockers(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        for each in spent_lives(facts):
            place = {"path": each["path"], "named": True} if "path" in each else {}
            yield finding("life_used", each["text"], title=each["unit"], **place)

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        blocking = spent_lives(facts)
        others = [(each["unit"], each["text"]) for each in found if each not in blocking]
        return first_findings("life_limit", others)


def spent_lives(facts: Mapping[str, Any]) -> list[Json]:
    """They block only that unit: a worn-out test article says nothing against its sisters."""
    limits = facts.get("design", {}).get("life_limits", ()) if facts["scope"]["unit"] else ()
    return [each for each in limits if each["used"] >= 1]

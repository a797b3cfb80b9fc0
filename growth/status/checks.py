"""Running the `ReadinessCheck`s that the apps declare."""

from collections.abc import Iterator, Mapping
from functools import cache
from operator import attrgetter
from typing import Any

from praca.common.features import declared_code
from praca.common.types import Json
from praca.problems.readiness import ReadinessCheck, StatusScope


@cache
def declared_checks() -> list[ReadinessCheck]:
    return sorted((check() for check in declared_code("readiness_checks")), key=attrgetter("order"))


def read_checks(scope: StatusScope, group: str = "checks", *, blocking_only: bool = False) -> Json:
    checks = [check for check in declared_checks() if check.group == group]
    if blocking_only:
        return {check.name: check.read_blocking(scope) for check in checks if check.blockers}
    return {check.name: check.read(scope) for check in checks}


def check_blockers(facts: Mapping[str, Any]) -> Iterator[Json]:
    for check, found in _with_facts(facts):
        yield from check.find_blockers(found, facts)


def check_cautions(facts: Mapping[str, Any], group: str = "checks") -> Iterator[Json]:
    for check, found in _with_facts(facts):
        if check.group == group:
            yield from check.find_cautions(found, facts)


def _with_facts(facts: Mapping[str, Any]) -> Iterator[tuple[ReadinessCheck, Any]]:
    """A report that was issued before a check was written has no facts for it."""
    for check in declared_checks():
        if check.name in facts.get(check.group, ()):
            yield check, facts[check.group][check.name]

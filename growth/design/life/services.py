"""Writing life limits, settings and service records."""

from typing import Any

from growth.design.life.models import LifeLimit, LifeSetting, ServiceRecord
from praca.accounts.models import User
from praca.common.errors import Forbidden
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, CONTRIBUTORS


def add_limit(user: User, project: Project, **values: Any) -> LifeLimit:
    limit = LifeLimit(project=project)
    _add(user, "life_limit.added", limit, values, "item", "clock")
    return limit


def add_setting(user: User, project: Project, **values: Any) -> LifeSetting:
    setting = LifeSetting(project=project)
    _add(user, "life_settings.added", setting, values, "item")
    return setting


def add_service_record(user: User, project: Project, **values: Any) -> ServiceRecord:
    record = ServiceRecord(project=project)
    _add(user, "service_record.added", record, values, "unit")
    return record


def edit_limit(
    user: User, limit: LifeLimit, /, version: int, *, reason: str = "", **values: Any
) -> LifeLimit:
    """Anyone who contributes may tighten a limit. Only S&MA loosens one."""
    with writing(user, limit.project, CONTRIBUTORS) as roles:
        limit, new = _read(limit, version, values)
        withdrawn = new.withdrawn and not limit.withdrawn
        loosened = withdrawn or new.limit > limit.limit or new.warn_at > limit.warn_at
        if loosened and not roles & ASSURANCE:
            raise Forbidden("Only S&MA can raise or withdraw a limit, or put off its warning.")
        reason = _reason(reason, loosened, "Say why the limit is loosened.")
        journal.update(user, "life_limit.edited", limit, values, reason=reason)
        return limit


def edit_setting(
    user: User, setting: LifeSetting, version: int, *, reason: str = "", **values: Any
) -> LifeSetting:
    with writing(user, setting.project, CONTRIBUTORS):
        setting, new = _read(setting, version, values)
        moved = any(getattr(setting, n) != getattr(new, n) for n in ("clock", "beta", "mission"))
        reason = _reason(reason, moved, "Say why the clock, the shape or the mission changes.")
        journal.update(user, "life_settings.edited", setting, values, reason=reason)
        return setting


def edit_service_record(
    user: User, record: ServiceRecord, version: int, *, reason: str = "", **values: Any
) -> ServiceRecord:
    with writing(user, record.project, CONTRIBUTORS):
        record, new = _read(record, version, values)
        moved = any(getattr(record, n) != getattr(new, n) for n in record.FIELDS if n != "basis")
        reason = _reason(reason, moved, "Say why its service or retirement changes.")
        journal.update(user, "service_record.edited", record, values, reason=reason)
        return record


def _add(user: User, action: str, row: Any, values: dict[str, Any], *once: str) -> None:
    with writing(user, row.project, CONTRIBUTORS):
        reason = _reason(values.pop("reason", ""))
        assign(row, values, (*once, *row.FIELDS))
        journal.create(user, action, row, reason=reason)


def _read(row: Any, version: int, values: dict[str, Any]) -> tuple[Any, Any]:
    """The row as it is stored, and as it would be."""
    stored, proposed = (type(row).objects.get(pk=row.pk) for _ in range(2))
    stored.check_version(version)
    journal.propose(proposed, values, allowed=row.FIELDS)
    return stored, proposed


def _reason(reason: str, needed: bool = False, message: str = "Give a reason.") -> str:
    return required_text("reason", reason, message) if reason or needed else ""

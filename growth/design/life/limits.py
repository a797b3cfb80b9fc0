"""Where units stand against their life limits."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from growth.design.life.ages import Ageing, amount, tidy
from growth.design.life.logbooks import Logbook, Tree, read_logbooks
from growth.design.life.models import LifeLimit
from praca.common.types import Json
from praca.hardware.structure import Contents
from praca.projects.models import Project, Unit

# The worst first. "unknown" is not known to be near, but has service of no stated length.
STATES = ("over", "near", "unknown", "within", "retired")
WARNED = STATES[:2]


def limits_in_force(project: Project, item_ids: Collection[int] | None = None) -> list[LifeLimit]:
    limits = project.life_limits.filter(withdrawn=False).select_related("item__life_setting")
    return list(limits if item_ids is None else limits.filter(item__in=item_ids))


def limit_warnings(
    project: Project, item_ids: Collection[int] | None = None, unit: Unit | None = None
) -> list[Json]:
    """The units in service that are near a limit or have reached it, the worst first."""
    return [each for each in limit_standings(project, item_ids, unit) if each["state"] in WARNED]


def limit_standings(
    project: Project, item_ids: Collection[int] | None = None, unit: Unit | None = None
) -> list[Json]:
    if unit is not None:
        item_ids = [unit.item_id] if item_ids is None or unit.item_id in item_ids else []
    if not (limits := limits_in_force(project, item_ids)):
        return []
    books = read_logbooks(Tree(project), {limit.item_id for limit in limits}, unit)
    return standings(limits, books)


def standings_within(contents: Contents) -> list[Json]:
    """Of a unit and all that it holds."""
    project = contents.unit.project
    items = {contents.unit.item_id, *(part.item_id for part in contents.units.values())}
    if not (limits := [each for each in limits_in_force(project) if each.item_id in items]):
        return []
    limited = {limit.item_id for limit in limits}
    return standings(limits, read_logbooks(Tree(project), limited, unit_ids=contents.unit_ids))


def standings(limits: Iterable[LifeLimit], books: Iterable[Logbook]) -> list[Json]:
    by_item = defaultdict(list)
    for limit in limits:
        by_item[limit.item_id].append(limit)
    found = [_limit_status(limit, book) for book in books for limit in by_item[book.unit.item_id]]
    return sorted(found, key=lambda each: (STATES.index(each["state"]), -each["used"]))


def _limit_status(limit: LifeLimit, book: Logbook) -> Json:
    ageing, clock = Ageing(book, limit.clock), limit.clock
    age, setting = ageing.age or 0.0, getattr(limit.item, "life_setting", None)
    mission = setting.mission or 0.0 if setting and setting.clock == clock else 0.0
    overruns = tidy(age + mission) > limit.limit
    if book.retired_on:
        state = "retired"
    elif age >= limit.limit:
        state = "over"
    elif overruns or age >= tidy(limit.warn_at * limit.limit):
        state = "near"
    else:
        state = "unknown" if ageing.lacks else "within"
    verb = {
        "over": "is past" if age > limit.limit else "has reached",
        "near": "is near",
        "unknown": "cannot be shown to be within",
        "within": "is within",
        "retired": "is retired from",
    }[state]
    text = (
        f"{book.unit} {verb} its life limit of {amount(limit.limit)} {clock}: "
        f"it has used {'at least ' if ageing.lacks else ''}{amount(age)}."
    )
    if state == "near" and overruns:
        text += f" A mission of {amount(mission)} would take it past."
    if ageing.lacks:
        text += f" No {clock} are given for {ageing.lacks}."
    return {
        "unit": str(book.unit),
        "unit_id": book.unit.pk,
        "item": limit.item.key,
        "clock": clock,
        "age": float(age),
        "limit": limit.limit,
        "used": age / limit.limit,
        "state": state,
        "text": text,
    }

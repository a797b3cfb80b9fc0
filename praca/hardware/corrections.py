"""Only S&MA corrects a blocker away. Anyone may record a removal, since that stays in view."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.utils import timezone

from praca.accounts.models import User
from praca.common.concealing import screen
from praca.common.errors import Forbidden
from praca.hardware.models import Installation
from praca.hardware.signals import part_blockers_wanted
from praca.hardware.structure import Holders, among
from praca.problems.restricted import RESTRICTED
from praca.projects.models import Project, Unit
from praca.projects.roles import ASSURANCE

# Each takes a status to judge, under the project's lock.
MOST_JUDGED = 20


def units_touched_by(rows: Iterable[Installation]) -> set[int]:
    """Their parents, and every unit that was ever in their parts: its age may rest on them."""
    rows = list(rows)
    found = level = {row.unit_id for row in rows if row.unit_id}
    while level:
        inside = Installation.objects.standing().filter(among("parent", level)).exclude(unit=None)
        level = {pk for pk in inside.values_list("unit", flat=True) if pk} - found
        found = found | level
    return found | {row.parent_id for row in rows}


def top_assemblies(unit_ids: Collection[int]) -> list[Unit]:
    """For each, the outermost unit that holds it today, or else itself."""
    holders, today = Holders(unit_ids), timezone.localdate()
    tops = {[pk, *holders.on(pk, today)][-1] for pk in unit_ids}
    return list(Unit.objects.filter(among("pk", tops)).select_related("project", "item"))


def part_blockers(unit: Unit) -> set[str]:
    answers: Any = part_blockers_wanted.send(Unit, unit=unit)
    return {text for _, found in answers for text in found}


def may_be_blocked(unit_ids: Collection[int]) -> bool:
    tops = top_assemblies(unit_ids)
    return len(tops) > MOST_JUDGED or any(map(part_blockers, tops))


@contextmanager
def keeping_blockers(user: User, project: Project, unit_ids: Collection[int]) -> Iterator[None]:
    """Refuses a change that clears a blocker from what holds these units, unless by S&MA."""
    tops = [] if ASSURANCE & project.roles_of(user) else top_assemblies(unit_ids)
    if len(tops) > MOST_JUDGED:
        raise Forbidden(f"This bears on {len(tops):,} assemblies, so only S&MA can do it.")
    before = {top: part_blockers(top) for top in tops}
    yield
    for top, blockers in before.items():
        if blockers and (cleared := blockers - part_blockers(Unit.objects.get(pk=top.pk))):
            about = min(cleared).partition(":")[0]
            blocker = f"{about}: {RESTRICTED}." if about in screen().numbers else min(cleared)
            raise Forbidden(
                f"This would clear a blocker from {top}. {blocker} "
                "S&MA must make the change, or the blocker must be settled first."
            )

"""Notices and webhook events copy a report's words. Those made before a restriction must go."""

from collections.abc import Collection

from django.db.models import Model, QuerySet

from praca.accounts.models import User
from praca.common.orm.prepared import prepared
from praca.notices.models import Notice
from praca.problems.models import Problem
from praca.problems.restricted import restricted_from
from praca.restrictions.hanging import about
from praca.restrictions.models import AccessGroup, Restriction
from praca.restrictions.screen import HiddenReports
from praca.webhooks.models import Delivery
from praca.webhooks.receivers import OF_RESTRICTED


def take_back(reports: Collection[int], group: AccessGroup) -> None:
    """Mail that is not yet sent goes with its notice. Neither is part of the record."""
    if not reports:
        return
    Notice.objects.filter(about(reports)).exclude(user__in=group.member_ids).delete()
    numbers = list(Problem.objects.filter(pk__in=reports).values_list("number", flat=True))
    for delivery in Delivery.objects.filter(
        project_key=group.project.key, data__number__in=numbers
    ):
        delivery.data |= OF_RESTRICTED
        delivery.save(update_fields=["data"])


@prepared
def _any_in_force() -> QuerySet[Restriction, int]:
    return Restriction.objects.filter(lifted=False).order_by().values_list("pk", flat=True)[:1]


def barred_readers(people: Collection[int], records: Collection[Model]) -> set[tuple[int, Model]]:
    """Who of these people must get no notice about which of these records."""
    barred: set[tuple[int, Model]] = set()
    for person in people if _any_in_force() else ():
        hidden = HiddenReports(restricted_from(User(pk=person)).values_list("problem", flat=True))
        barred |= {(person, record) for record in records if hidden.ids and hidden.hides(record)}
    return barred

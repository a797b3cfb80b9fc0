import datetime

from django.utils import timezone

from praca.projects.stand_ins import name_stand_in


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days=days)


def name(world, absent, deputy, role="sma", by=None, first=0, last=0):
    days = {"first_day": in_days(first), "last_day": in_days(last)}
    return name_stand_in(
        by or absent, world.project, "On leave.", absent=absent, deputy=deputy, role=role, **days
    )

"""A group that lacks a signer strands its reports, and nobody outside it sees them wait."""

from collections.abc import Iterator

from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.restrictions.models import AccessGroup, Restriction
from praca.restrictions.permissions import FOUNDERS, lacks_in_words


def rows(user: User) -> Iterator[Row]:
    in_use = Restriction.objects.filter(lifted=False).values("group")
    groups = AccessGroup.objects.visible_to(user).filter(pk__in=in_use)
    for group in groups.select_related("project"):
        if group.project.roles_of(user) & FOUNDERS and (lacks := lacks_in_words(group)):
            url = group.get_absolute_url()
            details = Details(group.project.key, lacks, url, "Restricted reports wait", "Open", url)
            yield Row(group.pk, ["unstaffed-group"], details, holds_up_others=True)

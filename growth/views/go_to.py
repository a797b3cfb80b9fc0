from collections.abc import Iterator

from django.db.models import Q

from growth.models import Campaign
from praca.search.go_to import MOST_OF_A_KIND, Destination


def find_campaigns(projects: list[int], typed: str) -> Iterator[Destination]:
    named = Q(key__icontains=typed) | Q(name__icontains=typed)
    campaigns = Campaign.objects.filter(named, project__in=projects).select_related("project")
    for each in campaigns.order_by("retired", "key", "pk")[:MOST_OF_A_KIND]:
        about = f"{each.name}, in {each.project.key}"
        yield Destination("Campaign", each.key, each.get_absolute_url(), about)

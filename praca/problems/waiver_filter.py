import django_filters as filters
from django.db.models import Q, QuerySet
from django.utils import timezone

from praca.problems.models import Waiver


class WaiverFilter(filters.FilterSet):
    status = filters.ChoiceFilter(
        choices=[*Waiver.State.choices, ("expired", "Expired")],
        method="with_status",
        label="Status",
        empty_label="Any",
    )
    problem = filters.CharFilter("problem__number", "iexact", label="Report number")

    def with_status(self, waivers: QuerySet[Waiver], name: str, status: str) -> QuerySet[Waiver]:
        expired = Q(state=Waiver.State.APPROVED, expires_on__lt=timezone.localdate())
        return waivers.filter(expired if status == "expired" else Q(state=status) & ~expired)

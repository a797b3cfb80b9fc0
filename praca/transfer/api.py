from typing import Any

from django.db.models import QuerySet
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.projects.viewsets import IN_PROJECT, InProjectViewSet
from praca.transfer.models import SignatureElsewhere
from praca.transfer.serializers import SignatureElsewhereSerializer


class SignatureElsewhereViewSet(InProjectViewSet):
    serializer_class = SignatureElsewhereSerializer

    def get_queryset(self) -> QuerySet[SignatureElsewhere]:
        if getattr(self, "swagger_fake_view", False):
            return SignatureElsewhere.objects.none()
        return SignatureElsewhere.objects.filter(project=self.project)

    def list(self, request: Request, **kwargs: Any) -> Response:
        """Every signature that came with another site's export. None has any effect here."""
        return self.show_list(self.filter_queryset(self.get_queryset()), self.serializer_class)


router = SimpleRouter()
router.register(
    f"{IN_PROJECT}/signatures-elsewhere",
    SignatureElsewhereViewSet,
    basename="api-signatures-elsewhere",
)
urlpatterns = router.urls

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.codes import services
from praca.codes.filters import CodeFilter
from praca.codes.models import DefectCode
from praca.projects.viewsets import IN_PROJECT, InProjectReadViewSet
from praca.web.api.input import RecordSerializer


class CodeSerializer(RecordSerializer):
    retired = serializers.BooleanField(read_only=True)
    standard = serializers.SerializerMethodField()

    class Meta:
        model = DefectCode
        read_only_fields = ("imported_columns",)
        fields = (*services.CODE_FIELDS, "standard", "retired", *read_only_fields)

    def get_standard(self, code: DefectCode) -> bool:
        return code.project_id is None


class CodeViewSet(InProjectReadViewSet):
    serializer_class = CodeSerializer
    filterset_class = CodeFilter
    queryset = DefectCode.objects.none()
    lookup_field = "code"
    write_roles = services.CODE_KEEPERS

    def get_queryset(self) -> QuerySet[DefectCode]:
        return DefectCode.objects.of(self.project)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.add_code(self.user, self.project, **self.values()), 201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def retire(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.set_retired(self.user, self.project, self.get_object(), True))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def restore(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.set_retired(self.user, self.project, self.get_object(), False))


router = SimpleRouter()
router.register(f"{IN_PROJECT}/codes", CodeViewSet, "api-codes")
urlpatterns = router.urls

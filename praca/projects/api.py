from typing import Any

from django.db.models import QuerySet
from django_filters.utils import translate_validation
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.fields import SkipField
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.accounts.api.users import InvitationSerializer
from praca.accounts.services import require_site_admin
from praca.journal.filters import HistoryFilter
from praca.journal.models import Entry
from praca.projects import services, stand_ins
from praca.projects.api_fields import ItemKeyField
from praca.projects.guest_terms import ROLES_OR_GUEST, USUAL_DAYS
from praca.projects.models import Item, Membership, MembershipQuerySet, Project, StandIn, Unit
from praca.projects.people_api import PeopleViewSet
from praca.projects.roles import ADMINS, CONTRIBUTORS, TREE_EDITORS
from praca.projects.unit_items import misfit_warnings, unit_warnings
from praca.projects.viewsets import (
    IN_PROJECT,
    InProjectReadViewSet,
    InProjectRecordViewSet,
    InProjectViewSet,
)
from praca.web.api.input import (
    InputSerializer,
    ReasonInputSerializer,
    RecordSerializer,
    reason_field,
)
from praca.web.api.viewsets import DIGITS
from praca.web.api.warnings import with_warnings


class ProjectSerializer(RecordSerializer):
    class Meta:
        model = Project
        fields = ("key", *services.PROJECT_FIELDS, *services.PROJECT_RULES)


class _RolesOrGuest(serializers.ListField):
    child = serializers.ChoiceField(ROLES_OR_GUEST)

    def get_attribute(self, instance: Any) -> Any:
        return instance.roles_or_guest


class _LastDay(serializers.DateField):
    def get_attribute(self, instance: Any) -> Any:
        if not instance.is_guest:
            raise SkipField
        return instance.guest_until


_LAST_DAY = f"Only a guest has one. For a new guest it is {USUAL_DAYS} days from now by default."


class MemberSerializer(RecordSerializer):
    user = UsernameField()
    roles = _RolesOrGuest(help_text="Replaces the roles held. An empty list ends the membership.")
    guest_until = _LastDay(required=False, allow_null=True, help_text=_LAST_DAY)

    class Meta:
        model = Membership
        fields = ("user", "roles", "guest_until")


class GuestInputSerializer(InputSerializer):
    username = serializers.CharField()
    full_name = serializers.CharField(required=False, allow_blank=True)
    email = serializers.CharField(required=False, allow_blank=True)
    guest_until = serializers.DateField(required=False, help_text=_LAST_DAY)


class StandInSerializer(RecordSerializer):
    absent = UsernameField(required=False, help_text="You, by default.")
    deputy = UsernameField()
    reason = reason_field()

    class Meta:
        model = StandIn
        fields = ("id", *StandIn.FIELDS, "ended", "reason")
        read_only_fields = ("ended",)


class ItemSerializer(RecordSerializer):
    parent = ItemKeyField(required=False, allow_null=True, help_text="The root by default.")  # type: ignore[assignment]

    class Meta:
        model = Item
        read_only_fields = ("imported_columns",)
        fields = (*services.ITEM_FIELDS, *read_only_fields)


class UnitSerializer(RecordSerializer):
    item = ItemKeyField(
        required=False, help_text="The root by default. In an edit: where to move it."
    )
    reason = reason_field(required=False)

    class Meta:
        model = Unit
        read_only_fields = ("imported_columns",)
        fields = ("id", "item", *services.UNIT_FIELDS, *read_only_fields, "reason")


class UnitWarningViewSet(InProjectViewSet):
    def show_saved(self, record: Any, status: int = 200) -> Response:
        """As `show`, with a warning if the record's unit is of another item."""
        return with_warnings(self.show(record, status), unit_warnings(record.unit, record.item))


@extend_schema_view(
    history=extend_schema(
        parameters=[
            OpenApiParameter(name, str, description=each.extra["help_text"])
            for name, each in HistoryFilter.declared_filters.items()
        ]
    )
)
class ProjectViewSet(InProjectRecordViewSet):
    serializer_class = ProjectSerializer
    queryset = Project.objects.none()
    lookup_field, lookup_url_kwarg = "key__iexact", "project"
    write_roles = ADMINS

    def get_queryset(self) -> QuerySet[Project]:
        return Project.objects.visible_to(self.user)

    def entries(self, record: Project) -> QuerySet[Entry]:
        entries = Entry.objects.filter(chain=record.pk)
        found = HistoryFilter(self.request.query_params, entries, request=self.request)
        if not found.is_valid():
            raise translate_validation(found.errors)
        return found.qs

    def create(self, request: Request) -> Response:
        require_site_admin(self.user)
        return self.show(services.create_project(self.user, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        values = self.values(self.project)
        return self.show(services.edit_project(self.user, self.project, self.seen, **values))


class MemberViewSet(InProjectViewSet):
    serializer_class = MemberSerializer
    queryset = Membership.objects.none()
    write_roles = ADMINS
    secrets = ("link",)

    def get_queryset(self) -> MembershipQuerySet:
        return self.project.memberships.select_related("user")

    def list(self, request: Request, **kwargs: Any) -> Response:
        return self.show_list(self.get_queryset().current(), MemberSerializer)

    def create(self, request: Request, **kwargs: Any) -> Response:
        values = self.values()
        member = services.set_roles(self.user, self.project, values.pop("user"), **values)
        return self.show(member, 201)

    @extend_schema(request=GuestInputSerializer, responses={201: InvitationSerializer})
    @action(["POST"], detail=False, url_path="invite-guest")
    def invite_guest(self, request: Request, **kwargs: Any) -> Response:
        """Make an account that is a guest of the project. For site administrators."""
        require_site_admin(self.user)
        values = self.values(body=GuestInputSerializer)
        invitation = services.invite_guest(self.user, self.project, **values)
        answer = InvitationSerializer(invitation, context={"request": request}).data
        return Response(answer, 201, headers={"Cache-Control": "no-store"})


class StandInViewSet(InProjectReadViewSet):
    serializer_class = StandInSerializer
    queryset = StandIn.objects.none()
    lookup_value_regex = DIGITS
    write_roles = CONTRIBUTORS

    def get_queryset(self) -> QuerySet[StandIn]:
        return self.project.stand_ins.select_related("absent", "deputy")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(stand_ins.name_stand_in(self.user, self.project, **self.values()), 201)

    @extend_schema(request=ReasonInputSerializer)
    @action(["POST"], detail=True)
    def end(self, request: Request, **kwargs: Any) -> Response:
        """End it now. Signatures already given stand."""
        row = self.get_object()
        return self.show(
            stand_ins.end_stand_in(self.user, row, **self.values(body=ReasonInputSerializer))
        )


class ItemViewSet(InProjectRecordViewSet):
    serializer_class = ItemSerializer
    queryset = Item.objects.none()
    lookup_field = "key"
    write_roles = TREE_EDITORS

    def get_queryset(self) -> QuerySet[Item]:
        return self.project.items.select_related("parent")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.create_item(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        item = self.get_object()
        return self.show(services.edit_item(self.user, item, self.seen, **self.values(item)))


class UnitViewSet(InProjectRecordViewSet):
    serializer_class = UnitSerializer
    queryset = Unit.objects.none()
    lookup_value_regex = DIGITS
    write_roles = TREE_EDITORS

    def get_queryset(self) -> QuerySet[Unit]:
        return self.project.units.select_related("item")

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(services.create_unit(self.user, self.project, **self.values()), 201)

    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        unit = self.get_object()
        unit = services.edit_unit(self.user, unit, self.seen, **self.values(unit))
        return with_warnings(self.show(unit), misfit_warnings(unit))


router = SimpleRouter()
router.register("projects", ProjectViewSet, "api-projects")
router.register(f"{IN_PROJECT}/members", MemberViewSet, "api-members")
router.register(f"{IN_PROJECT}/members", PeopleViewSet, "api-people")
router.register(f"{IN_PROJECT}/stand-ins", StandInViewSet, "api-stand-ins")
router.register(f"{IN_PROJECT}/items", ItemViewSet, "api-items")
router.register(f"{IN_PROJECT}/units", UnitViewSet, "api-units")
urlpatterns = router.urls

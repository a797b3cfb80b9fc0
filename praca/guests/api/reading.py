"""The routes that answer a guest at the members' addresses."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from praca.accounts.api.viewsets import SigningViewSet
from praca.attachments.api import FileViewSet, UploadInputSerializer
from praca.attachments.incoming import Incoming
from praca.attachments.negotiation import FileOrJSON
from praca.common.orm.related import with_related
from praca.guests import shown
from praca.guests.access import hosts_of, share_for, shares_of
from praca.guests.api import serializers
from praca.guests.api.sharing import CommentFileSerializer, CommentForGuestSerializer
from praca.guests.comments import comment_as_guest
from praca.guests.printing import printed_share
from praca.guests.viewsets import GuestViewSet
from praca.problems.models import Problem
from praca.projects.api import ProjectSerializer
from praca.projects.models import Project

_READ_WITH_A_REPORT = ("item", "unit__item", "initial_code", "final_code", "project__extra_fields")


class _InHost(SigningViewSet):
    host: Project

    def check_access(self, request: Request, **kwargs: Any) -> None:
        if "project" in kwargs:
            self.host = get_object_or_404(hosts_of(self.user), key__iexact=kwargs["project"])


class _Projects(_InHost):
    def list(self, request: Request) -> Response:
        """Those of which they are a guest, and in full any of which they are a member."""
        names = serializers.HostSerializer.Meta.fields
        # Copies without the rest, so that no filter can tell it.
        hosts = [Project(**values) for values in hosts_of(self.user).values(*names)]
        rows = sorted([*Project.objects.visible_to(self.user), *hosts], key=lambda row: row.key)
        context = self.get_serializer_context()

        def data(row: Project) -> Any:
            serializer = ProjectSerializer if row.pk else serializers.HostSerializer
            return serializer(row, context=context).data

        return self.show_list(rows, serializers.HostSerializer, lambda page: [*map(data, page)])

    def retrieve(self, request: Request, project: str) -> Response:
        return Response(serializers.HostSerializer(self.host).data)


class _Reports(_InHost):
    def list(self, request: Request, project: str) -> Response:
        shares = shares_of(self.user).filter(problem__project=self.host)
        rows = Problem.objects.filter(pk__in=shares.values("problem")).order_by("-sequence")

        def data(page: Any) -> Any:
            found = {share.problem_id: share for share in shares.filter(problem__in=page)}
            for problem in page:
                if share := found.get(problem.pk):
                    share.problem = problem
                    yield serializers.report_data(share)

        rows = with_related(rows, *_READ_WITH_A_REPORT)
        return self.show_list(rows, serializers.ListedSerializer, lambda page: [*data(page)])

    def retrieve(self, request: Request, project: str, problem: str) -> Response:
        return Response(serializers.report_data(share_for(self.user, project, problem)))


class _Print(GuestViewSet):
    content_negotiation_class = FileOrJSON

    def retrieve(self, request: Request, **kwargs: Any) -> HttpResponse:
        return printed_share(self.share)


class _Comments(GuestViewSet):
    serializer_class = CommentForGuestSerializer

    def get_queryset(self) -> Any:
        return shown.comments_of(self.share)

    def list(self, request: Request, **kwargs: Any) -> Response:
        return self.show_list(self.get_queryset(), self.serializer_class)

    def create(self, request: Request, **kwargs: Any) -> Response:
        return self.show(comment_as_guest(self.user, self.share.problem, **self.values()), 201)


class _AnyFiles(GuestViewSet, FileViewSet):
    def version_of(self, row: Any) -> int:
        """No ETag: the report's version counts changes that they do not see."""
        return 0


class _Files(_AnyFiles):
    serializer_class = serializers.SharedFileSerializer

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action == "create" and request.data:
            self.receiver.send_ahead(Incoming.send)

    def get_queryset(self) -> Any:
        return self.share.problem.attachments.filter(pk__in=[file.pk for file in self.share.files])

    def create(self, request: Request, **kwargs: Any) -> Response:
        """The file goes with a comment, which is the answer."""
        caption = self.values(body=UploadInputSerializer).get("caption", "")
        written = comment_as_guest(self.user, self.share.problem, caption, self.receiver.received())
        return Response(CommentForGuestSerializer(written).data, 201)


class _CommentFiles(_AnyFiles):
    serializer_class = CommentFileSerializer

    def get_queryset(self) -> Any:
        return shown.comment_files_of(self.share)


projects = _Projects.as_view({"get": "list"})
project = _Projects.as_view({"get": "retrieve"})
reports = _Reports.as_view({"get": "list"})
report = _Reports.as_view({"get": "retrieve"})
report_pdf = _Print.as_view({"get": "retrieve"})
comments = _Comments.as_view({"get": "list", "post": "create"})
files = _Files.as_view({"get": "list", "post": "create"})
file = _Files.as_view({"get": "retrieve"})
download = _Files.as_view({"get": "download"})
comment_file = _CommentFiles.as_view({"get": "download"})

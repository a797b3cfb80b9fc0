"""The members' routes. The ETag of a share or a comment is its report's."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from praca.accounts.api.fields import UsernameField
from praca.attachments.api import FileViewSet
from praca.common.fields import LONGEST_TEXT
from praca.common.orm.related import with_related
from praca.guests import comments, services
from praca.guests.models import CommentFile, Share, SharedComment
from praca.problems.models import Attachment, Problem
from praca.problems.sections import TITLES
from praca.problems.selectors import problem_for
from praca.projects.viewsets import IN_REPORT, InProjectReadViewSet
from praca.web.api.input import InputSerializer, RecordSerializer, reason_field
from praca.web.api.viewsets import DIGITS

_MOST_LISTED = 1000


class _FileId(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> Any:
        files = self.context["view"].problem.attachments
        if file := files.filter(pk=super().to_internal_value(data)).first():
            return file
        raise serializers.ValidationError(f"This report has no file {data}.")

    def to_representation(self, value: Any) -> int:
        file: Attachment = value
        return file.pk


def _guests() -> serializers.ListField:
    return serializers.ListField(
        child=UsernameField(), max_length=_MOST_LISTED, help_text="The guests who read it."
    )


class ShareSerializer(RecordSerializer):
    user = UsernameField(help_text="A guest of the project.")
    sections = serializers.ListField(
        child=serializers.ChoiceField(list(TITLES)),
        required=False,
        help_text="A and B by default. A is always shared. G is the signatures.",
    )
    files = serializers.ListField(
        child=_FileId(),
        required=False,
        max_length=_MOST_LISTED,
        help_text="The ids of the report’s attachments that they may have. None by default.",
    )
    shared_by = UsernameField(read_only=True)

    class Meta:
        model = Share
        read_only_fields = ("shared_at", "ended")
        fields = ("id", "user", "sections", "files", "shared_by", *read_only_fields)


class ShareEditSerializer(ShareSerializer):
    user = UsernameField(read_only=True)


class EndShareInputSerializer(InputSerializer):
    reason = reason_field(required=False)


class CommentFileSerializer(serializers.ModelSerializer):
    class Meta:
        model = CommentFile
        fields = ("id", "name", "size", "sha256", "media_type")


class CommentForGuestSerializer(RecordSerializer):
    """As a guest gets it: without its other readers."""

    author = UsernameField(read_only=True)
    text = serializers.CharField(max_length=LONGEST_TEXT)
    files = CommentFileSerializer(many=True, read_only=True)

    class Meta:
        model = SharedComment
        read_only_fields = ("at", "by_guest")
        fields: tuple[str, ...] = ("id", "author", "text", "files", *read_only_fields)


class SharedCommentSerializer(CommentForGuestSerializer):
    """Written to guests, or by one."""

    guests = _guests()

    class Meta(CommentForGuestSerializer.Meta):
        fields = (*CommentForGuestSerializer.Meta.fields, "guests")


class ReadersInputSerializer(InputSerializer):
    guests = _guests()


class _OnReportViewSet(InProjectReadViewSet):
    lookup_value_regex = DIGITS
    write_roles = services.SHARERS
    problem: Problem

    def check_access(self, request: Request, **kwargs: Any) -> None:
        super().check_access(request, **kwargs)
        self.problem = problem_for(self.user, self.project, kwargs["problem"])

    def version_of(self, row: Any) -> int:
        return int(row.problem.version)


class ShareViewSet(_OnReportViewSet):
    serializer_class = ShareSerializer
    queryset = Share.objects.none()

    def get_queryset(self) -> QuerySet[Share]:
        shares = Share.objects.filter(problem=self.problem)
        return with_related(shares, "user", "shared_by", "named_files__attachment")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Share the report with a guest, who is told at once."""
        values = self.values()
        share = services.share_report(self.user, self.problem, values.pop("user"), **values)
        return self.show(share, 201)

    @extend_schema(request=ShareEditSerializer)
    def partial_update(self, request: Request, **kwargs: Any) -> Response:
        """Change which sections and files they see."""
        share, seen = self.get_object(), self.seen
        values = self.values(share, ShareEditSerializer)
        return self.show(services.change_share(self.user, share, seen, **values))

    @extend_schema(request=EndShareInputSerializer)
    @action(["POST"], detail=True)
    def end(self, request: Request, **kwargs: Any) -> Response:
        """End it now. It stays in the list, marked `ended`."""
        share, values = self.get_object(), self.values(body=EndShareInputSerializer)
        return self.show(services.end_share(self.user, share, **values))


class SharedCommentViewSet(_OnReportViewSet):
    serializer_class = SharedCommentSerializer
    queryset = SharedComment.objects.none()
    versioned = ("readers",)

    def get_queryset(self) -> QuerySet[SharedComment]:
        written = SharedComment.objects.filter(problem=self.problem)
        return with_related(written, "author", "files", "readers__user")

    def create(self, request: Request, **kwargs: Any) -> Response:
        """Write to some of the report's guests. What is sent to `comments/` is internal."""
        return self.show(comments.write_to_guests(self.user, self.problem, **self.values()), 201)

    @extend_schema(request=ReadersInputSerializer)
    @action(["POST"], detail=True)
    def readers(self, request: Request, **kwargs: Any) -> Response:
        """Choose which guests read it. A guest always reads their own."""
        comment, seen = self.get_object(), self.seen
        values = self.values(body=ReadersInputSerializer)
        return self.show(comments.choose_readers(self.user, comment, seen, **values))


class CommentFileViewSet(_OnReportViewSet, FileViewSet):
    serializer_class = CommentFileSerializer
    queryset = CommentFile.objects.none()

    def get_queryset(self) -> QuerySet[CommentFile]:
        return CommentFile.objects.filter(comment__problem=self.problem)

    def version_of(self, row: Any) -> int:
        return self.problem.version


router = SimpleRouter()
router.register(f"{IN_REPORT}/shares", ShareViewSet, "api-shares")
router.register(f"{IN_REPORT}/shared-comments", SharedCommentViewSet, "api-shared-comments")
router.register(f"{IN_REPORT}/comment-files", CommentFileViewSet, "api-comment-files")
urlpatterns = router.urls

"""The forms for board meetings and waivers."""

from typing import Any

from django import forms

from praca.accounts.models import User
from praca.problems.choices import OPEN_STATES
from praca.problems.models import FailureReview, Meeting, Problem, Waiver
from praca.problems.selectors import awaiting_agenda
from praca.projects.models import Unit
from praca.projects.roles import SIGNERS
from praca.web.forms import PageForm, RecordForm, ticks


class AgendaForm(PageForm):
    agenda = ticks(Problem, "Reports", "Those in review that need the board’s decision.")

    def prepare(self) -> None:
        field: Any = self.fields["agenda"]
        field.queryset = awaiting_agenda(self.project.problems.order_by("sequence"))
        field.error_messages["invalid_choice"] = "One of these no longer waits for an agenda."
        field.label_from_instance = lambda p: f"{p}: {p.title} ({p.get_disposition_display()})"


class FailureAgendaForm(PageForm):
    agenda = ticks(Problem, "Reports", "Any that are open.")

    def __init__(self, *args: Any, meeting: Meeting | None = None, **kwargs: Any) -> None:
        self.listed = [review.problem_id for review in meeting.reviewed] if meeting else []
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        field: Any = self.fields["agenda"]
        reports = self.project.problems.filter(state__in=OPEN_STATES)
        field.queryset = reports.exclude(pk__in=self.listed).order_by("-sequence")
        field.error_messages["invalid_choice"] = "One of these is closed, or on the agenda."
        field.label_from_instance = lambda problem: f"{problem}: {problem.title}"


class MeetingForm(RecordForm):
    member_sets = {"members": ("board_member", "user")}
    members = ticks(User, "Members", "At least a project engineer and S&MA. Each has one vote.")

    class Meta:
        model = Meeting
        fields: tuple[str, ...] = ("date", "place", "members", "minutes")
        widgets = {"minutes": forms.Textarea({"rows": 10})}

    def prepare(self) -> None:
        seated = [user.pk for user in self.instance.members] if self.instance.pk else []
        field: Any = self.fields["members"]
        field.queryset = self.project.people(SIGNERS) | User.objects.filter(pk__in=seated)
        field.initial = seated
        if isinstance(self, FailureAgendaForm) or self.instance.reviews_failures:
            field.help_text = "At least a project engineer and S&MA."
        roles = {m.user_id: ", ".join(m.role_names) for m in self.project.memberships.all()}
        field.label_from_instance = lambda user: f"{user}: {roles[user.pk]}"


class NewMeetingForm(MeetingForm, AgendaForm):
    class Meta:
        model = Meeting
        fields = ("date", "place", "members")

    def prepare(self) -> None:
        MeetingForm.prepare(self)
        AgendaForm.prepare(self)
        self.fields["agenda"].label, self.fields["agenda"].required = "Agenda", False


class NewFailureReviewForm(MeetingForm, FailureAgendaForm):
    class Meta:
        model = Meeting
        fields = ("date", "place", "members")

    def prepare(self) -> None:
        MeetingForm.prepare(self)
        FailureAgendaForm.prepare(self)
        self.fields["agenda"].label, self.fields["agenda"].required = "Agenda", False


class FindingForm(RecordForm):
    class Meta:
        model = FailureReview
        fields = ("finding",)


class WaiverForm(RecordForm):
    member_sets = {"units": ("covered_unit", "unit")}
    units = ticks(Unit, "Units covered", required=False)

    class Meta:
        model = Waiver
        fields = ("requirement", "rationale", "units", "other_articles", "expires_on")

    def prepare(self) -> None:
        self.choose_from("units", self.project.units.select_related("item"))
        self.fields["units"].initial = self.instance.units if self.instance.pk else []

"""The forms that move a report on, or back."""

from typing import Any

from django import forms

from praca.accounts.forms import SigningPassword
from praca.problems import workflow
from praca.problems.choices import FixScope, ReportState
from praca.problems.forms.markdown import WithMarkdown
from praca.problems.forms.own_words import class_choice
from praca.problems.labels import role_label, state_label
from praca.problems.models import (
    Ruling,
    Verification,
    Vote,
)
from praca.projects.roles import SIGNERS, Role
from praca.web.forms import PageForm, ReasonForm, RecordForm, reason_input


class StepForm(PageForm):
    def __init__(self, *args: Any, standing: Any, **kwargs: Any) -> None:
        """`standing` is the user's permissions on the report, or other record signed in slots."""
        self.standing = standing
        super().__init__(*args, **kwargs)

    def offer_roles(self, roles: list[Role]) -> None:
        """For a form with a `role`. Given none, it offers every signing role that is held."""
        roles = roles or [role for role in Role if role in self.standing.roles & SIGNERS]
        field: Any = self.fields["role"]
        field.choices = [(role.value, role_label(self.project.pk, role)) for role in roles]
        field.initial = roles[0].value if len(roles) == 1 else None


class SignForm(StepForm):
    role = forms.ChoiceField(label="Sign as", widget=forms.RadioSelect)
    password = SigningPassword()

    def prepare(self) -> None:
        standing = self.standing
        # Once posted, the service says why a slot is no longer open.
        self.offer_roles(standing.signable() if not self.is_bound and standing.may("sign") else [])


class SendAndSignForm(SignForm):
    def prepare(self) -> None:
        self.offer_roles(self.standing.signable_on_entering(ReportState.REVIEW))


class StepReasonForm(StepForm, ReasonForm):
    pass


class SignedReasonForm(StepReasonForm):
    password = SigningPassword()


class RaiseClassForm(StepForm):
    step = "raise_class"
    reason = reason_input(required=False)

    def prepare(self) -> None:
        offered = self.standing.classes_for(self.step)
        only = offered[0].pk if len(offered) == 1 else None
        self.fields = {"report_class": class_choice(offered, initial=only), **self.fields}


class LowerClassForm(RaiseClassForm):
    step = "lower_class"
    reason = reason_input()
    password = SigningPassword()


class ReturnForm(StepForm):
    to = forms.ChoiceField(label="Return it to", widget=forms.RadioSelect)
    reason = reason_input()

    def prepare(self) -> None:
        problem = self.standing.problem
        states = workflow.earlier_states(problem.state, problem.closed_elsewhere)
        choices = [
            (each.value, f"{state_label(problem.project_id, each)}: {_RETURNS[each]}")
            for each in states
        ]
        self.fields["to"].choices = choices  # type: ignore[attr-defined]
        self.fields["to"].initial = states[0].value if len(states) == 1 else None


_RETURNS = {
    "analysis": "unlocks sections A to E; the review and all that followed are done again",
    "review": "the same content is reviewed, verified and approved again",
    "action": "keeps the review; verification and approval are done again",
    "approval": "keeps the verification; the closure is signed again",
}


class VerificationForm(StepForm, WithMarkdown):
    password = SigningPassword()

    class Meta:
        model = Verification
        fields = Verification.FIELDS

    def prepare(self) -> None:
        problem = self.instance.problem = self.standing.problem
        passes = self.project.runs.could_confirm(problem).select_related("campaign")
        self.choose_from("confirming_run", passes)
        choice: Any = self.fields["confirming_run"]
        choice.label_from_instance = lambda run: run.in_full
        choice.help_text = "A pass of this item since the last action was done, if there is one."
        if problem.fix_scope != FixScope.EXTENDED:
            del self.fields["diagnosis"]


class VerifyAndSignForm(VerificationForm):
    role = forms.ChoiceField(label="Sign the closure as", widget=forms.RadioSelect)
    field_order = [*Verification.FIELDS, "role", "password"]

    def prepare(self) -> None:
        super().prepare()
        self.offer_roles(self.standing.signable_on_entering(ReportState.APPROVAL))


class VoteForm(StepForm, RecordForm):
    choice = forms.ChoiceField(label="Your vote", choices=Vote.Choice, widget=forms.RadioSelect)

    class Meta:
        model = Vote
        fields = Vote.FIELDS

    def prepare(self) -> None:
        item = self.standing.problem.agenda_item
        if cast := item and item.vote_cast_by(self.standing.user):
            stored = {"choice": cast.choice, "comment": cast.comment}
            self.initial = stored | {name: value for name, value in self.initial.items() if value}


class DecisionForm(StepForm):
    decision = forms.ChoiceField(
        choices=[
            (Ruling.APPROVED, "Approved: the disposition stands"),
            (Ruling.REJECTED, "Rejected: the report returns to analysis"),
        ],
        widget=forms.RadioSelect,
    )
    rationale = reason_input("Why, and on what conditions.")
    password = SigningPassword()

    def prepare(self) -> None:
        # Once posted, the service says why a decision is no longer open.
        if not self.is_bound and self.standing.may("decide_board"):
            field: Any = self.fields["decision"]
            possible = self.standing.hearing.decisions
            field.choices = [choice for choice in field.choices if choice[0] in possible]

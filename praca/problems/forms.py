from typing import Any

from django import forms
from django.db.models import Q

from praca.accounts.models import User
from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.problems import workflow
from praca.problems.choices import FixScope
from praca.problems.models import (
    Comment,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    Problem,
    Verification,
)
from praca.problems.sections import ENGINEER_FIELDS, FIELDS, FILING_FIELDS, FINDER_FIELDS, TITLES
from praca.problems.standing import Standing
from praca.projects.roles import CONTRIBUTORS, SIGNERS, Role
from praca.web.forms import PageForm, ReasonForm, RecordForm, SigningPassword, reason_input

_ESSENTIAL = ("title", "item", "date_identified", "description")


def _groups(letters: str) -> dict[str, tuple[str, ...]]:
    return {f"{letter}. {TITLES[letter]}": FIELDS[letter] for letter in letters}


class FinderForm(RecordForm):
    groups = _groups("AB")

    class Meta:
        model = Problem
        fields = FINDER_FIELDS

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        self.choose_from("unit", self.project.units.select_related("item"))
        # A draft may lack any of them.
        for name in () if "as_draft" in self.data else _ESSENTIAL:
            self.fields[name].required = True


class FilingForm(FinderForm):
    groups = {
        "What happened": (*_ESSENTIAL, "kind"),
        "Where and how it was found": tuple(f for f in FIELDS["A"] if f not in _ESSENTIAL),
        "Measurements and containment": tuple(f for f in FIELDS["B"] if f not in _ESSENTIAL),
    }
    folded = tuple(groups)[1:]

    class Meta:
        model = Problem
        fields = FILING_FIELDS


class CodedForm(RecordForm):
    def offer_codes(self, name: str, **limits: Any) -> None:
        kept = Q(pk=getattr(self.instance, f"{name}_id"))
        codes = DefectCode.objects.of(self.project).filter(Q(retired=False, **limits) | kept)
        self.choose_from(name, codes)


class AnalysisForm(CodedForm):
    groups = _groups("CDE")
    reason = reason_input(
        "Needed to lower the severity, or to call a failure a nonconformance.", required=False
    )

    class Meta:
        model = Problem
        fields = ENGINEER_FIELDS

    def prepare(self) -> None:
        self.offer_codes("initial_code")
        self.offer_codes("final_code", stage__in=CLOSING_STAGES)
        self.fields["final_code"].help_text += " Test-failure and suspect codes are not offered."
        self.fields["reason"].label = "Reason for this edit"


class FinalCodeForm(CodedForm):
    class Meta:
        model = Problem
        fields = ("final_code",)

    def prepare(self) -> None:
        self.offer_codes("final_code", stage__in=CLOSING_STAGES)
        self.fields["final_code"].required = True


class ActionForm(RecordForm):
    class Meta:
        model = CorrectiveAction
        fields = CorrectiveAction.FIELDS

    def prepare(self) -> None:
        present = User.objects.filter(pk=self.instance.owner_id)
        self.choose_from("owner", self.project.people(CONTRIBUTORS) | present)


class PartForm(RecordForm):
    class Meta:
        model = DefectivePart
        fields = DefectivePart.FIELDS


class DamageForm(RecordForm):
    class Meta:
        model = DamageEffect
        fields = DamageEffect.FIELDS


class CompletionForm(RecordForm):
    class Meta:
        model = CorrectiveAction
        fields = CorrectiveAction.COMPLETION

    def prepare(self) -> None:
        self.fields["done_date"].help_text = "Clear it to mark the action not done."


class CommentForm(RecordForm):
    class Meta:
        model = Comment
        fields = ("text",)


class StepForm(PageForm):
    def __init__(self, *args: Any, standing: Standing, **kwargs: Any) -> None:
        self.standing = standing
        super().__init__(*args, **kwargs)


class SignForm(StepForm):
    role = forms.ChoiceField(label="Sign as", widget=forms.RadioSelect)
    password = SigningPassword()

    def prepare(self) -> None:
        standing = self.standing
        # Once posted, the service says why a slot is no longer open.
        roles = standing.signable() if not self.is_bound and standing.may("sign") else None
        roles = roles or [role for role in Role if role in standing.roles & SIGNERS]
        self.fields["role"].choices = [(role.value, role.label) for role in roles]  # type: ignore[attr-defined]
        self.fields["role"].initial = roles[0].value if len(roles) == 1 else None


class StepReasonForm(StepForm, ReasonForm):
    pass


class SignedReasonForm(StepReasonForm):
    password = SigningPassword()


class ReturnForm(StepForm):
    to = forms.ChoiceField(label="Return it to", widget=forms.RadioSelect)
    reason = reason_input()

    def prepare(self) -> None:
        states = workflow.earlier_states(self.standing.problem.state)
        choices = [(state.value, f"{state.label}: {_RETURNS[state]}") for state in states]
        self.fields["to"].choices = choices  # type: ignore[attr-defined]
        self.fields["to"].initial = states[0].value if len(states) == 1 else None


_RETURNS = {
    "analysis": "unlocks sections A to E; the review and all that followed are done again",
    "review": "the same content is reviewed, verified and approved again",
    "action": "keeps the review; verification and approval are done again",
    "approval": "keeps the verification; the closure is signed again",
}


class VerificationForm(StepForm, RecordForm):
    password = SigningPassword()

    class Meta:
        model = Verification
        fields = Verification.FIELDS

    def prepare(self) -> None:
        problem = self.standing.problem
        passes = self.project.runs.could_confirm(problem).select_related("campaign")
        self.choose_from("confirming_run", passes)
        choice: Any = self.fields["confirming_run"]
        choice.label_from_instance = lambda run: run.in_full
        choice.help_text = "A pass of this item since the last action was done, if there is one."
        if problem.fix_scope != FixScope.EXTENDED:
            del self.fields["diagnosis"]


class RuleForm(PageForm):
    roles = forms.MultipleChoiceField(
        choices=[(role.value, role.label) for role in Role if role in SIGNERS],
        widget=forms.CheckboxSelectMultiple,
        help_text="S&MA and at least one other. Reports already being signed keep their slots.",
    )
    reason = reason_input()

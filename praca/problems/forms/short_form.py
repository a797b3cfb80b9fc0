"""The two forms that take a minor nonconformance from filing to its last signature."""

from typing import Any

from django import forms

from praca.accounts.forms import SigningPassword
from praca.codes.models import CLOSING_STAGES
from praca.problems import extra
from praca.problems.choices import ReportState
from praca.problems.class_rules import CODE, PLAN, RATING
from praca.problems.forms.content import CodedForm
from praca.problems.forms.inputs import WithExtraFields
from praca.problems.forms.markdown import WithMarkdown
from praca.problems.forms.own_words import WithOwnWords
from praca.problems.forms.steps import StepForm
from praca.problems.models import ExtraField, Problem, RiskRule, Verification
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS

_FIELDS_OF = {
    CODE: ("final_code",),
    PLAN: ("no_action_reason",),
    RATING: ("impact", "understanding"),
}
_RATIONALE = "Needed for a repair, a use as is or a waiver."
_SIGNING = ("role", "password")


class DispositionForm(StepForm, WithMarkdown, CodedForm, WithExtraFields, WithOwnWords):
    """It asks only for what the report's class needs."""

    role = forms.ChoiceField(label="Sign as", widget=forms.RadioSelect)
    password = SigningPassword()

    class Meta:
        model = Problem
        fields = (*FINDER_FIELDS, *ENGINEER_FIELDS)

    def prepare(self) -> None:
        problem = self.instance
        self.offer_codes("final_code", stage__in=CLOSING_STAGES)
        self.choose_from("unit", self.project.units.all())
        self.offer_roles(self.standing.signable_on_entering(ReportState.REVIEW))
        self.groups = {"": ()}
        self.add_extra_fields(extra.FINDER_SECTIONS + extra.ENGINEER_SECTIONS)
        asked = dict.fromkeys([*self._needed(problem), "disposition", "disposition_rationale"])
        self.fields = {
            name: self.fields[name] for name in (*asked, *_SIGNING) if name in self.fields
        }
        self.groups = {}
        for name in self.fields.keys() - {"disposition_rationale"}:
            self.fields[name].required = True
        if "disposition_rationale" not in problem.required:
            self.fields["disposition_rationale"].help_text = _RATIONALE
        self.use_own_words()

    def _needed(self, problem: Problem) -> list[str]:
        names = list(problem.required)
        names += [RATING] if RiskRule.of(problem.project_id).rating_required else []
        names += [each.name for each in self.project.extra_fields.filter(required=True)]
        if problem.rows("actions") and PLAN in names:
            names.remove(PLAN)
        given = (name for name in FINDER_FIELDS if getattr(problem, name) not in (None, ""))
        skipped = {*given, "disposition_rationale"}
        return [
            each for name in names for each in _FIELDS_OF.get(name, [name]) if each not in skipped
        ]

    def group_of(self, field: ExtraField) -> str:
        return ""


class ReviewAndVerifyForm(StepForm, WithMarkdown):
    password = SigningPassword()

    class Meta:
        model = Verification
        fields = ("date", "evidence")

    def prepare(self) -> None:
        self.instance.problem = self.standing.problem
        evidence: Any = self.fields["evidence"]
        evidence.help_text = "What you saw that shows the disposition was carried out."

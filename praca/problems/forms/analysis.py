"""The form for sections C, D and E, with a corrective action."""

from collections.abc import Iterator
from typing import Any

from django import forms

from praca.codes.models import CLOSING_STAGES
from praca.problems import extra
from praca.problems.choices import Domain, ReportKind
from praca.problems.class_rules import NeededFor
from praca.problems.forms.content import CodedForm
from praca.problems.forms.inputs import ReportNumber, Suggesting, WithExtraFields
from praca.problems.forms.markdown import WithMarkdown
from praca.problems.forms.own_words import WithOwnWords
from praca.problems.models import CorrectiveAction, ExtraField, Problem
from praca.problems.sections import ENGINEER_FIELDS
from praca.problems.services.combined import ACTION_PREFIX
from praca.problems.signals import failure_modes_wanted
from praca.projects.roles import REPORTERS
from praca.web.forms import reason_input

_ACTION = {ACTION_PREFIX + name: name for name in ("text", "owner", "due_date")}
_STEP_OF_SECTION = {"C": "Effect and risk", "D": "Disposition", "E": "Corrective action"}
_HELP = {
    "root_cause_category": "Where the root cause arose. Trends are counted by it.",
    "analysis": "What was examined or tested, and what that showed.",
    "root_cause": "The underlying reason which, once removed, stops it happening again.",
    "initial_code": "What it looked like when found. Review needs this or the final code.",
    "final_code": "What it proved to be. Verification needs it. Suspect codes are not offered.",
    "effect": "What it did, or could do, to the system and the mission.",
    "failure_mode": "The way in which it failed, such as “external leak”.",
    "impact": "How bad it would be if it happened on the mission.",
    "understanding": "How sure the cause and the fix are. High ratings raise a red flag.",
    "software_severity": "How far the fault restricts the use of the software.",
    "damage_assessment_needed": "If it may have harmed other parts. Review then needs a worksheet.",
    "disposition": "What happens to the article. Repair, use as is and waivers go to the board.",
    "disposition_rationale": "Why that disposition is acceptable.",
    "action_text": "What will remove the cause.",
    "action_owner": "Who carries it out, and marks it done.",
    "action_due_date": "After this day the problem report is overdue.",
    "fix_scope": "An extended fix also looks for other faults of the same kind.",
}


class AnalysisForm(WithMarkdown, CodedForm, WithExtraFields, WithOwnWords):
    template_name = "problems/analysis_fields.html"
    groups = {
        "Cause": (
            "kind",
            "root_cause_category",
            "analysis",
            "root_cause",
            "initial_code",
            "final_code",
        ),
        "Effect and risk": (
            "effect",
            "failure_mode",
            "severity",
            "impact",
            "understanding",
            "software_severity",
            "damage_assessment_needed",
        ),
        "Disposition": ("disposition", "disposition_rationale"),
        "Corrective action": (
            "plan",
            *_ACTION,
            "fix_scope",
            "claimed_effectiveness",
            "claimed_diagnosis",
            "occurrence_of",
            "no_action_reason",
            "review_date",
        ),
    }
    # It only chooses which fields are shown, and is not saved.
    plan = forms.ChoiceField(
        label="How the cause is dealt with",
        choices=[
            ("action", "By corrective action"),
            ("shared", "By the fix of another problem report"),
            ("none", "No action"),
        ],
        widget=forms.RadioSelect,
        required=False,
    )
    reason = reason_input(
        "Needed to lower a severity or risk rating, or to call a failure a nonconformance.",
        required=False,
    )

    class Meta:
        model = Problem
        fields = ENGINEER_FIELDS

    def prepare(self) -> None:
        problem = self.instance
        self.offer_codes("initial_code")
        self.offer_codes("final_code", stage__in=CLOSING_STAGES)
        shared = self.fields["occurrence_of"]
        self.fields["occurrence_of"] = ReportNumber(
            self.project, label=shared.label, help_text=shared.help_text, required=False
        )
        self.actions = problem.rows("actions")
        self._offer_action()
        own_plan = "none" if problem.no_action_reason and not self.actions else "action"
        self.fields["plan"].initial = "shared" if problem.occurrence_of_id else own_plan
        self.fields["reason"].label = "Reason for this edit"
        for name, text in _HELP.items():
            self.fields[name].help_text = text
        self.fields["severity"].help_text += " Words such as Major are for its class."
        self.add_extra_fields(extra.ENGINEER_SECTIONS)
        self.offer_modes()
        for name in self._conditions():
            if isinstance(widget := self.fields[name].widget, forms.TextInput | forms.Textarea):
                # The style sheet tells an empty box by its placeholder.
                widget.attrs.setdefault("placeholder", " ")
        if problem.rules.board != NeededFor.CONCESSIONS:
            self.fields["disposition"].help_text = "What happens to the article."
        self.use_own_words()

    def _offer_action(self) -> None:
        inputs: Any = forms.fields_for_model(CorrectiveAction, list(_ACTION.values()))
        for prefixed, name in _ACTION.items():
            self.fields[prefixed] = inputs[name]
            inputs[name].required = False
        self.choose_from("action_owner", self.project.people(REPORTERS))
        inputs["owner"].blank_label = "Choose…"
        if self.actions:
            self.fields["action_text"].label = "Another action"

    def offer_modes(self) -> None:
        answers: Any = failure_modes_wanted.send(Problem, problem=self.instance)
        if offered := {name: about for _, modes in answers for name, about in modes.items()}:
            field = self.fields["failure_mode"]
            field.widget = Suggesting(offered, {"placeholder": "Choose from the FMEA, or type"})
            field.help_text = "One that the FMEA does not list is flagged as not foreseen."

    def group_of(self, field: ExtraField) -> str:
        return _STEP_OF_SECTION[field.section]

    def clean(self) -> Any:
        values = super().clean()
        values.pop("plan", None)
        if any(values.get(name) for name in _ACTION):
            for name in _ACTION:
                if not values.get(name) and name not in self.errors:
                    self.add_error(name, "A corrective action needs this.")
        return values

    def _conditions(self) -> dict[str, str]:
        """When each of these fields applies. analysis.css says what each condition means."""
        problem = self.instance
        when = dict.fromkeys((*_ACTION, "fix_scope", "claimed_effectiveness"), "action")
        when |= {
            "claimed_diagnosis": "extended",
            "occurrence_of": "shared",
            "no_action_reason": "no-action",
            "review_date": "asked",
        }
        if not problem.seen_in_run and "failure_mode" not in problem.required:
            when["failure_mode"] = "failure"
        if problem.domain == Domain.SOFTWARE:
            when["damage_assessment_needed"] = "asked"
        elif problem.domain or "root_cause_category" in self.fields:
            when["software_severity"] = "asked" if problem.domain else "software-cause"
        ratings = (problem.impact, problem.understanding, problem.software_severity)
        if problem.severity is None and not any(ratings):
            when["reason"] = "nonconformance" if problem.kind == ReportKind.FAILURE else "asked"
        return when

    def steps(self) -> Iterator[tuple[str, list[tuple[forms.BoundField, str]]]]:
        """Each step's fields, with their conditions. One with a value or an error has none."""
        when = self._conditions()
        for group in self.fieldsets():
            yield (
                group["legend"],
                [
                    (field, "" if self._in_use(field) else when.get(field.name, ""))
                    for field in group["fields"]
                ],
            )

    def _in_use(self, field: forms.BoundField) -> bool:
        empty = (None, "", False)
        return bool(field.errors) or field.value() not in empty or field.initial not in empty

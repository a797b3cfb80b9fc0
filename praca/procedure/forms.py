from typing import Any

from django import forms
from django.utils.text import capfirst

from praca.problems.class_rules import GROUP_NAMES, OPTIONAL, STANDARD
from praca.problems.labels import field_label, role_label
from praca.problems.models import Deadline, ListEntry, Problem, ReportClass, Terminology
from praca.problems.models.report_class import SIGNER_FIELDS
from praca.procedure.services import LONGEST_LABEL, usual_labels
from praca.procedure.setup_file import LARGEST_FILE, read_file
from praca.projects.models import Project
from praca.projects.roles import SIGNERS, Role
from praca.web.forms import PageForm, ReasonForm, RecordForm, reason_input


def requirable(project: Project) -> dict[str, str]:
    """What a class can ask for, with its label."""

    def label(name: str) -> str:
        usual = GROUP_NAMES.get(name) or capfirst(Problem._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
        return field_label(project.pk, name, str(usual))

    extras = {each.name: each.label for each in project.extra_fields.all()}
    return {name: label(name) for name in (*STANDARD, *OPTIONAL)} | extras


class ClassForm(RecordForm):
    groups = {
        "": ("name", "rank", "description", "is_default", "allows_failures", "retired"),
        "What a report needs": ("required", "short_form"),
        "Who signs: S&MA and another, or none for the project’s rule": SIGNER_FIELDS,
        "Board and customer": ("board", "customer"),
        "Deadlines, from the day that it was identified": (
            *ReportClass.DEADLINES,
            "working_days",
            "escalate_to",
            "escalation_days",
        ),
    }
    required = forms.MultipleChoiceField(
        label="Needed for review",
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Besides its kind and disposition. A failure always needs the first eight.",
    )
    reason = reason_input("Reports keep the rules with which they entered their present step.")

    class Meta:
        model = ReportClass
        fields = ReportClass.FIELDS
        widgets = {"description": forms.Textarea({"rows": 2})}

    def prepare(self) -> None:
        fields: Any = self.fields
        fields["required"].choices = list(requirable(self.project).items())
        roles = [
            (role.value, role_label(self.project.pk, role)) for role in Role if role in SIGNERS
        ]
        for name in (*SIGNER_FIELDS, "escalate_to"):
            fields[name].choices = roles
        if not self.instance.pk:
            del fields["reason"], fields["retired"]


class NewEntryForm(RecordForm):
    meaning = forms.ChoiceField(
        label="It counts as", help_text="The workflow, trends and API go by this. It cannot change."
    )

    class Meta:
        model = ListEntry
        fields = ("label", "meaning")

    def prepare(self) -> None:
        meaning: Any = self.fields["meaning"]
        meaning.choices = [("", "Choose…"), *ListEntry.MEANINGS[self.instance.field].choices]


class EntryForm(RecordForm):
    class Meta:
        model = ListEntry
        fields = ListEntry.FIELDS


class TerminologyForm(RecordForm):
    _LEGENDS = {"state": "States", "role": "Roles", "field": "Fields"}
    folded = ("Fields",)

    class Meta:
        model = Terminology
        fields = ("number_format",)

    def prepare(self) -> None:
        self.groups = {"Report numbers": ("number_format",)}
        for kind, usual in usual_labels().items():
            self.groups[self._LEGENDS[kind]] = tuple(f"labels.{kind}.{name}" for name in usual)
            for name, label in usual.items():
                self.fields[f"labels.{kind}.{name}"] = forms.CharField(
                    label=label,
                    required=False,
                    max_length=LONGEST_LABEL,
                    initial=self.instance.labels.get(f"{kind}.{name}"),
                )


class DeadlineForm(RecordForm):
    class Meta:
        model = Deadline
        fields = Deadline.RECORDED
        widgets = {"note": forms.Textarea({"rows": 3})}

    def prepare(self) -> None:
        notifying = self.instance.kind == Deadline.Kind.NOTIFICATION
        day, note = self.fields["met_on"], self.fields["note"]
        day.label, day.required = "Notified on" if notifying else "Contained on", True
        note.label = "Who was told, and how" if notifying else "What was done"
        note.required = True


class TemplateFileForm(PageForm):
    file = forms.FileField(help_text="One that was saved from this page, on any site.")

    def clean_file(self) -> Any:
        return read_file(self.cleaned_data["file"].read(LARGEST_FILE + 1))


class ApplyForm(ReasonForm):
    template_name = "procedure/apply_fields.html"
    # What was previewed, so that nothing else is applied.
    template = forms.CharField(widget=forms.HiddenInput, max_length=LARGEST_FILE)

    def clean_template(self) -> Any:
        return read_file(self.cleaned_data["template"].encode())

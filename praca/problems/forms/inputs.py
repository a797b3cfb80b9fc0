"""Inputs that several of a report's forms share."""

from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from praca.journal.values import plain
from praca.problems import extra
from praca.problems.models import ExtraField, Problem
from praca.problems.sections import TITLES
from praca.problems.selectors import find_problem
from praca.projects.models import Project
from praca.web.forms import RecordForm


class ReportNumber(forms.CharField):
    """Typed, since a list of every report would be too long."""

    def __init__(self, project: Project, **options: Any) -> None:
        super().__init__(max_length=40, **options)
        self.project = project
        self.widget.attrs["placeholder"] = f"{project.key}-0001"

    def clean(self, value: Any) -> Problem | None:
        number = super().clean(value)
        return find_problem(self.project, number) if number else None

    def prepare_value(self, value: Any) -> Any:
        return Problem.objects.get(pk=value) if isinstance(value, int) else value


class Suggesting(forms.TextInput):
    """Offers these texts, each with a few words about it, and takes any other."""

    def __init__(self, offered: dict[str, str], attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs)
        self.offered = offered

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        list_id = f"offered_{name}"
        attrs = {**(attrs or {}), "list": list_id, "autocomplete": "off"}
        # Some browsers show only an option's label, so that holds its text too.
        options = format_html_join(
            "", '<option value="{0}">{0} ({1})</option>', self.offered.items()
        )
        box = super().render(name, value, attrs, renderer)
        return format_html('{}<datalist id="{}">{}</datalist>', box, list_id, options)


class WithExtraFields(RecordForm):
    def add_extra_fields(self, sections: str) -> None:
        stored, groups = self.instance.extra_fields, dict(self.groups)
        for field in self.project.extra_fields.filter(section__in=list(sections)):
            if not field.retired or field.key in stored:
                self.fields[field.name] = _input_for(field, stored.get(field.key))
                group = self.group_of(field)
                groups[group] = (*groups[group], field.name)
        self.groups = groups

    def group_of(self, field: ExtraField) -> str:
        return f"{field.section}. {TITLES[field.section]}"

    def clean(self) -> Any:
        """Extra values as they are stored, so that an unchanged one compares as unchanged."""
        for name, value in self.cleaned_data.items():
            if name.startswith(extra.PREFIX):
                self.cleaned_data[name] = None if value == "" else plain(value)
        return self.cleaned_data


def _input_for(field: ExtraField, stored: Any) -> forms.Field:
    needed = "Needed for review." if field.required else ""
    options: dict[str, Any] = {
        "label": field.label,
        "help_text": f"{field.help_text} {needed}".strip(),
        "required": False,
        "initial": stored,
    }
    if field.kind == ExtraField.Kind.CHOICE:
        choices = dict.fromkeys([*field.choices, *filter(None, [stored])])
        return forms.ChoiceField(choices=[("", "Choose…"), *((c, c) for c in choices)], **options)
    if field.kind == ExtraField.Kind.NUMBER:
        return forms.FloatField(**options)
    return (forms.DateField if field.kind == ExtraField.Kind.DATE else forms.CharField)(**options)

"""Puts a project's own lists, labels and classes on a report's forms."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.html import format_html

from praca.problems.labels import field_label
from praca.problems.models import ReportClass
from praca.problems.own_lists import OWN_FIELD
from praca.web.forms import RecordForm


class WithOwnWords(RecordForm):
    def use_own_words(self) -> None:
        """Call it last in `prepare`."""
        for name, field in self.fields.items():
            field.label = field_label(self.project.pk, name, str(field.label))
        entries = self.project.list_entries
        listed = set(entries.filter(retired=False).values_list("field", flat=True))
        for name, own in OWN_FIELD.items():
            chosen = getattr(self.instance, f"{own}_id")
            # A built-in value that is there already would have no place in the team's list.
            blank = not getattr(self.instance, name)
            if name in self.fields and (chosen or (name in listed and blank)):
                offered = entries.filter(Q(retired=False) | Q(pk=chosen), field=name)
                self._swap(name, own, offered, chosen)

    def _swap(self, name: str, own: str, offered: Any, chosen: int | None) -> None:
        usual = self.fields[name]
        field: Any = forms.ModelChoiceField(
            offered,
            label=usual.label,
            help_text=usual.help_text,
            required=usual.required,
            initial=chosen,
        )
        field.label_from_instance = lambda entry: entry.in_full
        field.blank_label = "Choose…"
        field.widget.attrs["id"] = f"id_{name}"  # What is missing links to this.
        self.fields = dict(
            (own, field) if each == name else (each, other) for each, other in self.fields.items()
        )
        self.groups = {
            legend: tuple(own if each == name else each for each in names)
            for legend, names in self.groups.items()
        }


def class_choice(offered: list[ReportClass], **options: Any) -> forms.Field:
    field: Any = forms.ModelChoiceField(
        ReportClass.objects.filter(pk__in=[each.pk for each in offered]),
        label="Class",
        widget=forms.RadioSelect,
        **options,
    )
    field.label_from_instance = lambda each: format_html(
        '<span><b>{}</b> <span class="quiet">{}</span></span>', each, each.description
    )
    return field

from typing import Any

from django import forms
from django.utils import timezone

from praca.hardware.models import Installation, Lot
from praca.problems.models import Problem
from praca.projects.models import Unit
from praca.web.forms import PageForm, RecordForm, reason_input


class AsBuiltForm(PageForm):
    q = forms.CharField(label="Find a part", required=False, max_length=200)
    as_of = forms.DateField(label="At the end of", required=False)

    def prepare(self) -> None:
        self.fields["q"].widget.attrs["placeholder"] = "Name, serial number, lot or position"


class LotForm(RecordForm):
    class Meta:
        model = Lot
        fields = Lot.FIELDS

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())


def _offer_choices(form: PageForm) -> None:
    units = form.project.units.select_related("item")
    offered = {
        "parent": units,
        "unit": units,
        "lot": form.project.lots.select_related("item"),
        "problem": form.project.problems.submitted(),
    }
    for name in offered.keys() & form.fields.keys():
        form.choose_from(name, offered[name])


class InstallForm(RecordForm):
    groups = {"Where": ("parent", "position", "date"), "What": ("unit", "lot", "quantity")}

    class Meta:
        model = Installation
        fields: tuple[str, ...] = Installation.FIELDS
        labels = {"lot": "Or, from a lot"}

    def prepare(self) -> None:
        _offer_choices(self)


class CorrectionForm(InstallForm):
    groups = InstallForm.groups | {"Removal": Installation.REMOVAL}
    folded = ("Removal",)
    reason = reason_input("Why the entry was wrong.")

    class Meta(InstallForm.Meta):
        fields = (*Installation.FIELDS, *Installation.REMOVAL)
        help_texts = {"removed_on": "Clear this if it was never removed."}


class RemovalForm(PageForm):
    date = forms.DateField(label="Removed on", initial=timezone.localdate)
    quantity = forms.IntegerField(label="Quantity removed", help_text="The rest stay installed.")
    problem = forms.ModelChoiceField(
        Problem.objects.none(), label="For problem report", required=False
    )
    reason = reason_input("Needed unless you name a problem report.", required=False)

    def prepare(self) -> None:
        _offer_choices(self)


class SwapForm(RemovalForm):
    groups = {
        "What comes out": ("date", "quantity", "problem", "reason"),
        "What goes in": ("unit", "lot"),
    }
    unit = forms.ModelChoiceField(Unit.objects.none(), required=False)
    lot = forms.ModelChoiceField(
        Lot.objects.none(),
        label="Or, from a lot",
        required=False,
        help_text="As many go in as come out.",
    )

    def clean(self) -> Any:
        typed = self.cleaned_data
        if not self.errors and (typed["unit"] is None) == (typed["lot"] is None):
            self.add_error("unit", "Choose a unit or a lot, but not both.")
        return typed

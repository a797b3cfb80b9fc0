from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.lists.layout import Layout
from praca.lists.models import SavedFilter
from praca.web.forms import SEARCH_FROM, PageForm, RecordForm

NOBODY = "none"


class SavedFilterForm(RecordForm):
    class Meta:
        model = SavedFilter
        fields = ("name", "shared")
        help_texts = {"shared": "Every member then sees it on the project’s list of reports."}

    def __init__(self, *args: Any, may_share: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_share:
            del self.fields["shared"]


class ColumnsForm(PageForm):
    columns = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The number and the title are always shown.",
    )
    usual = forms.BooleanField(required=False, label="Go back to the usual columns")

    def __init__(self, *args: Any, layout: Layout, **kwargs: Any) -> None:
        super().__init__(*args, initial={"columns": layout.shown}, **kwargs)
        columns: Any = self.fields["columns"]
        columns.choices = layout.column_choices


class ReassignForm(PageForm):
    """Cleans to only the values that are to change."""

    assignee = forms.ChoiceField(
        required=False, widget=forms.Select({"data-search-from": SEARCH_FROM})
    )
    due_date = forms.DateField(required=False, help_text="Left blank, each keeps its own.")
    no_due_date = forms.BooleanField(required=False, label="Remove their due dates")

    def __init__(self, *args: Any, people: list[User], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.people = {str(person.pk): person for person in people}
        assignee: Any = self.fields["assignee"]
        assignee.choices = [("", "Leave as it is"), (NOBODY, "Nobody"), *self.people.items()]
        assignee.error_messages["invalid_choice"] = "That person can no longer be assigned."

    def clean(self) -> dict[str, Any]:
        typed, values = self.cleaned_data, {}
        if typed.get("due_date") and typed["no_due_date"]:
            raise ValidationError({"due_date": "Give a date or remove them, but not both."})
        if typed.get("assignee"):
            values["assignee"] = self.people.get(typed["assignee"])
        if typed.get("due_date") or typed["no_due_date"]:
            values["due_date"] = typed.get("due_date")
        return values

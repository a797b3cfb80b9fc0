from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from praca.accounts.forms import SignatureForm
from praca.alerts.models import MOST_FAULTS, Alert, Outcome
from praca.alerts.part_list import MOST_BYTES, file_as_list, tidy_list
from praca.common.subprocesses import in_subprocess
from praca.exchange.errors import TableError
from praca.projects.models import Project
from praca.web.forms import RecordForm, reason_input, ticks

FILE_HELP = (
    "CSV or Excel, with a column “Part number”, and perhaps “Maker”, “Lot” and “Date code”. "
    "Its rows are added to any above."
)


def with_file(parts: str, file: Any) -> str:
    """The typed list, and the rows of an uploaded one."""
    if not file:
        return parts
    if len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
        raise ValidationError({"file": f"The file is over {MOST_BYTES // 10**6} MB."})
    try:
        rows = in_subprocess(file_as_list, data)  # A small workbook can unpack into a large one.
    except TableError as error:
        raise ValidationError({"file": error.faults[:MOST_FAULTS]}) from error
    try:
        return f"{tidy_list(parts)}\n{rows}".strip()
    except TableError as error:
        raise ValidationError({"parts": error.faults[:MOST_FAULTS]}) from error


class AlertForm(RecordForm):
    groups = {
        "The alert": Alert.ABOUT,
        "Which parts": ("parts", "file"),
        "Only if it is limited to a maker, lots or date codes": ("maker", "date_codes", "lots"),
    }

    file = forms.FileField(label="Or a file of them", required=False, help_text=FILE_HELP)
    also_to = ticks(
        Project, "Also send it to", "Each project signs its own response.", required=False
    )
    reason = reason_input("What is corrected, or that it is a new revision.", required=False)

    class Meta:
        model = Alert
        fields = Alert.FIELDS
        widgets = {"parts": forms.Textarea({"rows": 6}), "lots": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, others: Any, files: Any, **kwargs: Any) -> None:
        # After a conflict the form is made with no data, and a file alone would bind it.
        super().__init__(*args, files=files if args else None, **kwargs)
        self.fields["parts"].required = False
        self.choose_from("also_to", others)
        if not others:
            del self.fields["also_to"]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        values["parts"] = with_file(values.get("parts", ""), values.pop("file", None))
        # A browser forgets the file when a form comes back, so its rows go in the box.
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["parts"] = values["parts"]
        return values


class ResponseForm(SignatureForm):
    outcome = forms.ChoiceField(label="Response", choices=Outcome, widget=forms.RadioSelect)
    rationale = reason_input(
        "Why the matches do no harm, or how you know that it is not used.", required=False
    )
    hold = forms.BooleanField(
        label="For impact: put the units and lots on hold",
        required=False,
        help_text="Impact lists them as suspects on a problem report. Any that an earlier "
        "response listed stay as they are.",
    )

    field_order = ("outcome", "rationale", "hold", "password")

import datetime
from typing import Any

from django import forms
from django.utils import timezone

from praca.accounts.forms import SigningPassword
from praca.accounts.models import User
from praca.attachments.forms import UploadForm
from praca.guests.access import guests_of
from praca.suppliers.models import Answer, Supplier, SupplierRequest
from praca.suppliers.scorecard import Period
from praca.web.forms import PageForm, RecordForm, reason_input, ticks

_SUPPLIER_READS = "The supplier reads this."


class SupplierForm(RecordForm):
    guests = ticks(
        User,
        "Guests who answer for it",
        "They read its requests on the reports that are shared with them.",
        required=False,
    )
    member_sets = {"guests": ("supplier_guest", "guest")}

    class Meta:
        model = Supplier
        fields = Supplier.FIELDS

    def prepare(self) -> None:
        present = [each.pk for each in self.instance.guests] if self.instance.pk else []
        offered = guests_of(self.project) | User.objects.filter(pk__in=present)
        self.choose_from("guests", offered)
        self.initial.setdefault("guests", present)
        if not offered.exists():
            self.fields["guests"].help_text = "The project has no guests yet."


class NewSupplierForm(SupplierForm):
    spellings = forms.MultipleChoiceField(
        label="Match these spellings to it", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, alike: list[str], **kwargs: Any) -> None:
        without = ("retired",) if alike else ("retired", "spellings")
        super().__init__(*args, without=without, **kwargs)
        if isinstance(field := self.fields.get("spellings"), forms.MultipleChoiceField):
            field.choices, field.initial = [(text, text) for text in alike], alike


class MatchForm(PageForm):
    supplier = forms.ModelChoiceField(Supplier.objects.none())

    def prepare(self) -> None:
        self.choose_from("supplier", self.project.suppliers.all())


class ProposalsForm(PageForm):
    """Each choice is a supplier's id, a colon and a spelling: what was on screen is confirmed."""

    matches = forms.Field(
        widget=forms.MultipleHiddenInput, error_messages={"required": "Tick at least one."}
    )

    def clean_matches(self) -> list[tuple[str, Supplier]]:
        suppliers = {str(each.pk): each for each in self.project.suppliers.all()}
        chosen = [each.partition(":") for each in self.cleaned_data["matches"]]
        if any(pk not in suppliers for pk, _, _ in chosen):
            raise forms.ValidationError("There is no such supplier.")
        return [(text, suppliers[pk]) for pk, _, text in chosen]


def _with_guests(supplier: Supplier) -> str:
    """So that whoever shares the report sees with whom."""
    names = ", ".join(map(str, supplier.guests))
    return f"{supplier} (guests: {names})" if names else f"{supplier} (no guests)"


class RequestForm(RecordForm):
    share = forms.BooleanField(
        label="Share sections A and B of this report with the supplier’s guests",
        help_text="They need a share to read the request. One that they have stays as it is.",
        required=False,
        initial=True,
    )

    class Meta:
        model = SupplierRequest
        fields = SupplierRequest.FIELDS
        help_texts = {
            "asked": _SUPPLIER_READS,
            "raised_on": "Earlier, if it went out on paper.",
            "containment_due": "Leave it blank if you ask for none ahead of the answer.",
        }

    def prepare(self) -> None:
        offered = self.project.suppliers.filter(retired=False)
        self.choose_from("supplier", offered.prefetch_related("guest_rows__guest"))
        field: Any = self.fields["supplier"]
        field.label_from_instance = _with_guests
        self.initial.setdefault("raised_on", timezone.localdate())


class ChangeRequestForm(RecordForm):
    reason = reason_input(_SUPPLIER_READS)

    class Meta:
        model = SupplierRequest
        fields = ("asked", *SupplierRequest.DUE)


class CancelForm(PageForm):
    reason = reason_input(_SUPPLIER_READS)


class SendBackForm(CancelForm):
    answer_due = forms.DateField(label="New answer due")


class AcceptForm(PageForm):
    password = SigningPassword()


class AnswerForm(RecordForm):
    class Meta:
        model = Answer
        fields = Answer.STEPS


class PaperAnswerForm(AnswerForm):
    received_on = forms.DateField(required=False, help_text="The scorecard goes by this date.")
    field_order = ["received_on"]


class EvidenceForm(UploadForm):
    about_photos = ""
    about_caption = "What it shows. It goes with each file chosen."


class PeriodForm(PageForm):
    date_from = forms.DateField(label="From", required=False)
    date_to = forms.DateField(label="To", required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        last = given.get("date_to") or timezone.localdate()
        year = datetime.timedelta(days=min(364, last.toordinal() - 1))
        self.period = Period(given.get("date_from") or last - year, last)
        if self.period.first > last:
            raise forms.ValidationError({"date_from": "The period starts after it ends."})
        return given

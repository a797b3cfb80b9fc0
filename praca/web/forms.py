"""Forms only parse what was typed. The service validates it and saves it."""

from collections.abc import Collection, Iterator
from typing import Any

from django import forms
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse

from praca.common.fields import LONGEST_TEXT
from praca.journal.signing import Proof
from praca.web.number_fields import as_text_box
from praca.web.pickers import SEARCH_FROM as SEARCH_FROM
from praca.web.pickers import use_picker


class PageForm(forms.Form):
    template_name = "web/fields.html"
    required_css_class = "required"
    # Headings, each with its fields. Without any, the fields stand in one group.
    groups: dict[str, tuple[str, ...]] = {}
    # Groups that stay folded until they hold a value or an error.
    folded: tuple[str, ...] = ()
    # Fields that `journal.set_members` saves, each with its noun and the child row's link.
    member_sets: dict[str, tuple[str, str]] = {}
    # Where the signer will be sent, in place of being asked for a password.
    provider = ""
    proof_field: "ProofField | None" = None

    def __init__(
        self, *args: Any, project: Any = None, without: Collection[str] = (), **kwargs: Any
    ) -> None:
        """`without` names the fields that this person may not fill in."""
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.project = project
        self.prepare()
        self.fields = {
            name: as_text_box(field) for name, field in self.fields.items() if name not in without
        }
        for field in self.fields.values():
            _set_up_widget(field)

    def prepare(self) -> None:
        """Narrow the choices to the project's own."""

    def choose_from(self, name: str, rows: QuerySet[Model]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = rows

    def fieldsets(self) -> Iterator[dict[str, Any]]:
        grouped = {name for names in self.groups.values() for name in names}
        rest = tuple(name for name in self.fields if name not in grouped)
        for legend, names in (*self.groups.items(), ("", rest)):
            if fields := [self[name] for name in names if name in self.fields]:
                yield {
                    "legend": legend,
                    "fields": fields,
                    "foldable": legend in self.folded,
                    "open": any(field.errors or field.value() for field in fields),
                }


class RecordForm(PageForm, forms.ModelForm):
    def _post_clean(self) -> None:
        """Leave the instance as it is stored."""


def _set_up_widget(field: forms.Field) -> None:
    # A browser would cut pasted text at this length without a word; the server says so.
    field.widget.attrs.pop("maxlength", None)
    if isinstance(field, forms.DateField):
        field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        # 03/04/2024 means different days to different people.
        field.input_formats = ["%Y-%m-%d"]
        field.error_messages["invalid"] = "Enter a date as YYYY-MM-DD."
    elif isinstance(field, forms.ModelChoiceField):
        use_picker(field)
        if field.empty_label is not None:
            blank = getattr(field, "blank_label", "None")
            field.empty_label = "Choose…" if field.required else blank
    elif isinstance(field, forms.TypedChoiceField):
        pairs: Any = field.choices
        field.choices = [(value, label if value else "Choose…") for value, label in pairs]


def reason_input(help_text: str = "", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        required=required,
        help_text=help_text,
        max_length=LONGEST_TEXT,
        widget=forms.Textarea({"rows": 3}),
    )


class ProofField(forms.CharField):
    """A form's `password`. `form_page` hands the service a `proof` in its place."""

    def fit(self, request: HttpRequest, form: PageForm) -> None:
        """Change the form to suit the way in which this person signs."""
        raise NotImplementedError

    def prove(self, request: HttpRequest, retry_key: str) -> Proof | HttpResponse:
        """The proof, or a response that sends the person to get it."""
        raise NotImplementedError


class ReasonForm(PageForm):
    reason = reason_input()


def ticks(model: Any, label: str, help_text: str = "", **options: Any) -> forms.Field:
    """Several records to tick. The form's `prepare` says which are offered."""
    return forms.ModelMultipleChoiceField(
        model.objects.none(),
        label=label,
        help_text=help_text,
        widget=forms.CheckboxSelectMultiple,
        **options,
    )

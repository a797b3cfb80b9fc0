"""The widgets for choosing records. A short list is shown whole; a long one is a box to type in.

`pickers.js` makes the box a combobox. Beside the field's own value it posts `NAME-text`, what is
in the box, and `NAME-shown`, the label of that value. If the two differ, the text counts.
"""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Model

from praca.web import choice_requests
from praca.web.choice_search import PARTLY, find_one, is_longer, search

# Shorter lists are quicker to read than to search.
SEARCH_FROM = 12
MOST_OFFERED = 30
TEXT, SHOWN = "-text", "-shown"


@dataclass(frozen=True)
class Typed:
    """Text in place of a value. It is no `str`, so a serial number cannot pass for an id."""

    text: str


class _Searching(forms.widgets.ChoiceWidget):
    @property
    def field(self) -> Any:
        choices: Any = self.choices
        return choices.field

    def details(self, row: Any) -> dict[str, Any]:
        """What scripts are told of a row, beside its value and label."""
        return {}

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value:
            details = self.details(value.instance)
            option["attrs"] |= {f"data-{key}": each for key, each in details.items()}
        return option

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> Any:
        attrs = self.build_attrs(self.attrs, attrs)
        if (asked := choice_requests.text_asked_of(attrs.get("id", name))) is not None:
            raise choice_requests.ChoicesFound(self._answer(asked))
        values = value if isinstance(value, list | tuple) else [value]
        typed = ", ".join(each.text for each in values if isinstance(each, Typed))
        if not typed and not is_longer(self.field.queryset, SEARCH_FROM - 1):
            return super().render(name, value, attrs, renderer)
        keys = [each for each in values if each not in (None, "") and not isinstance(each, Typed)]
        context = {
            "name": name,
            "widget": {"attrs": {"id": name} | attrs},
            "field": self.field,
            "several": self.allow_multiple_selected,
            "by_key": self.field.to_field_name not in (None, "id"),
            "chosen": self._chosen(keys),
            "typed": typed,
        }
        template = "web/picker.html"
        return self._render(template, context | choice_requests.where_to_ask(), renderer)  # type: ignore[attr-defined]

    def _chosen(self, keys: list[Any]) -> list[dict[str, Any]]:
        """One that is not on offer stays, without a label, so that sending it is refused."""
        field = self.field
        wanted = [key for key in keys if "\0" not in str(key)]
        try:
            rows = list(field.queryset.filter(**{f"{field.to_field_name or 'pk'}__in": wanted}))
        except (ValueError, OverflowError, ValidationError):
            rows = []
        found = {each["value"]: each for each in map(self._option, rows)}
        return [found.get(key, {"value": key}) for key in dict.fromkeys(map(str, keys))]

    def _option(self, row: Model) -> dict[str, Any]:
        value, label = self.field.prepare_value(row), self.field.label_from_instance(row)
        return {"value": str(value), "label": str(label), **self.details(row)}

    def _answer(self, text: str) -> dict[str, Any]:
        matches, total = search(self.field, text)
        # `whole` marks what the text would be taken for if the form were sent.
        options = [
            self._option(match.row) | {"whole": match.rank == matches[0].rank != PARTLY}
            for match in matches[:MOST_OFFERED]
        ]
        return {"options": options, "more": total - len(options)}


class Picker(_Searching, forms.Select):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        text = data.get(name + TEXT)
        if text is None or text == data.get(name + SHOWN):
            return data.get(name)
        return Typed(text.strip()) if text.strip() else ""


class MultiplePicker(_Searching, forms.CheckboxSelectMultiple):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        ticked = super().value_from_datadict(data, files, name) or []
        parts = data.get(name + TEXT, "").split(",")
        return [*ticked, *(Typed(part.strip()) for part in parts if part.strip())]


def use_picker(field: Any) -> None:
    """Gives a model choice field its picker, and has it accept a typed name."""
    widget, clean = field.widget, field.clean
    kinds: dict[type, Any] = {
        forms.Select: Picker,
        forms.SelectMultiple: MultiplePicker,
        forms.CheckboxSelectMultiple: MultiplePicker,
    }
    if kind := kinds.get(type(widget)):
        field.widget = kind(widget.attrs, field.choices)
        field.widget.is_required = field.required

    def key_of(value: Any) -> Any:
        if isinstance(value, list):
            return [key_of(each) for each in value]
        if isinstance(value, Typed):
            return field.prepare_value(find_one(field, value.text))
        return value

    field.clean = lambda value: clean(key_of(value))


def key_picker(rows: Any, key: str, blank: str = "Any") -> Picker:
    """For a text field that takes a record's key, such as a filter in an address."""
    field: Any = forms.ModelChoiceField(rows, to_field_name=key, required=False, empty_label=blank)
    return Picker(choices=field.choices)

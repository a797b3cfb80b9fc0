"""The filters of a project's history, as its page shows them."""

from dataclasses import dataclass

from django import forms
from django.http import QueryDict

from praca.journal.filters import HistoryFilter
from praca.web.forms import SEARCH_FROM


@dataclass(frozen=True)
class Chip:
    label: str
    value: str
    query_without: str


def offer_choices(found: HistoryFilter) -> list[Chip]:
    """Turns person and kind into lists to choose from, and gives a chip for each filter in use."""
    form, chips = found.form, []
    given = {name: value for name in form.fields if (value := found.data.get(name, "").strip())}
    offered = {"person": dict(found.people()), "kind": dict(found.kinds())}
    for name, field in form.fields.items():
        field.help_text = ""  # It is for the API.
        if name in offered:
            # Or sending the form again would drop a value that came from the address.
            if name in given:
                offered[name].setdefault(given[name], given[name])
            choices = [("", "Any"), *offered[name].items()]
            field.widget = forms.Select({"data-search-from": SEARCH_FROM}, choices)
        if name in given:
            others = QueryDict(mutable=True)
            others.update({other: value for other, value in given.items() if other != name})
            value = offered.get(name, {}).get(given[name], given[name])
            chips.append(Chip(str(field.label), value, others.urlencode()))
    form.fields["about"].widget.attrs["placeholder"] = "Its number or name"
    return chips

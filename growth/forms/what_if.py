"""Forms that ask about a campaign and save nothing."""

from typing import Any

from django import forms

from growth.ledger.evaluation import Evaluation
from growth.methods.planning import MOST_TESTS
from praca.common.fields import EstimateInput, validate_past
from praca.web.forms import PageForm


class AsOfForm(PageForm):
    date = forms.DateField(label="As of the end of", validators=[validate_past])


class WhatIfForm(PageForm):
    fixes = forms.MultipleChoiceField(
        label="These fixes are verified", required=False, widget=forms.CheckboxSelectMultiple
    )
    effectiveness = EstimateInput(
        label="Their effectiveness", required=False, help_text="If blank, what each report claims."
    )
    severity = EstimateInput(
        label="A new fault is found, of severity", required=False, help_text="If blank, none is."
    )

    def __init__(self, data: Any, found: Evaluation) -> None:
        self.found = found
        super().__init__(data)

    def prepare(self) -> None:
        choices = []
        for number, fault in self.found.open_faults.items():
            plan = f"claimed {fix.effectiveness}" if (fix := fault.fix()) else "no fix planned"
            choices.append((number, f"{number}: {fault.problem.title} ({plan})"))
        self.fields["fixes"].choices = choices  # type: ignore[attr-defined]
        if not (choices or self.data.get("fixes") or self.data.get("effectiveness")):
            del self.fields["fixes"], self.fields["effectiveness"]
        for test_type in self.found.records.test_types:
            self.fields[f"passes_{test_type.pk}"] = forms.IntegerField(
                label=f"More passes of {test_type.name}",
                min_value=0,
                max_value=MOST_TESTS,
                required=False,
            )

    def clean(self) -> Any:
        typed = self.cleaned_data
        if typed.get("effectiveness") is not None and typed.get("fixes") == []:
            self.add_error("effectiveness", "Tick the fixes that this is for, or leave it blank.")
        return typed

    @property
    def supposed(self) -> dict[str, Any]:
        typed = self.cleaned_data
        counts = {each: typed[f"passes_{each.pk}"] for each in self.found.records.test_types}
        return {
            "failures": [typed["severity"]] if typed["severity"] else [],
            "fixes": dict.fromkeys(typed.get("fixes", ()), typed.get("effectiveness")),
            "passes": {test_type: count for test_type, count in counts.items() if count},
        }

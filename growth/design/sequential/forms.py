from typing import Any

from django.utils import timezone

from growth.design.sequential.models import Measure, SequentialTest
from praca.common.fields import FractionInput
from praca.web.forms import RecordForm, reason_input
from praca.web.number_fields import NumberOrPercentageField

_LEVELS = ("accept_level", "reject_level")


class SequentialTestForm(RecordForm):
    class Meta:
        model = SequentialTest
        fields = SequentialTest.FIELDS
        field_classes = {
            **dict.fromkeys(_LEVELS, NumberOrPercentageField),
            **dict.fromkeys(("producer_risk", "consumer_risk"), FractionInput),
        }

    def prepare(self) -> None:
        if self.instance.pk:
            needed = "Needed once it has a run, unless only the name or the notes change."
            self.fields["reason"] = reason_input(needed, required=False)
        else:
            self.initial["starts_on"] = timezone.localdate()
            del self.fields["withdrawn"]

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("measure") in (Measure.HOURS, Measure.CYCLES):
            for name in _LEVELS:
                if "%" in self.data.get(name, ""):
                    self.add_error(name, "An MTBF is a number of hours or cycles, with no % sign.")
        return self.cleaned_data

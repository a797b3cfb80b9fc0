from growth.design.margins.models import Margin
from praca.common.fields import FractionInput
from praca.web.forms import RecordForm, reason_input


class MarginForm(RecordForm):
    groups = Margin.GROUPS

    class Meta:
        model = Margin
        fields = Margin.FIELDS
        field_classes = {"confidence": FractionInput}

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        if self.instance.pk:
            needed = "Needed if you retire it, or lower its requirement or confidence."
            self.fields["reason"] = reason_input(needed, required=False)
        else:
            del self.fields["retired"]

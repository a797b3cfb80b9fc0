from django.utils import timezone

from growth.design.fmea.models import FailureMode
from praca.web.forms import RecordForm, reason_input


class ModeForm(RecordForm):
    groups = {
        "How it fails": ("item", "name", "function", "cause"),
        "What follows": ("local_effect", "next_effect", "end_effect", "detection", "criticality"),
        "What is done": ("action", "status", "retention_rationale"),
        "In the analysis": ("identified_on", "reference", "other_names"),
    }
    reason = reason_input(
        "Needed to lower the criticality, or if an earlier failure would then count as foreseen "
        "or leave a critical item.",
        required=False,
    )

    class Meta:
        model = FailureMode
        fields = FailureMode.FIELDS

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        self.fields["identified_on"].initial = timezone.localdate()
        for field in self.fields.values():
            if "rows" in field.widget.attrs:
                field.widget.attrs["rows"] = 2
        self.fields["retention_rationale"].widget.attrs["rows"] = 5

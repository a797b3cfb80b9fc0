from growth.design.prediction.models import Design
from praca.common.fields import FractionInput
from praca.web.forms import RecordForm, reason_input


class DesignForm(RecordForm):
    groups = Design.GROUPS
    reason = reason_input("Needed if you lower or drop a goal, or leave it out.", required=False)

    class Meta:
        model = Design
        fields = Design.FIELDS
        field_classes = dict.fromkeys(
            ("reliability", "goal", "switch_reliability", "importance"), FractionInput
        )

    def prepare(self) -> None:
        if not self.instance.item.parent_id:
            del self.fields["excluded"]

from django.utils import timezone

from growth.design.sequential.models import SequentialTest
from praca.web.forms import RecordForm, reason_input


class SequentialTestForm(RecordForm):
    class Meta:
        model = SequentialTest
        fields = SequentialTest.FIELDS

    def prepare(self) -> None:
        if self.instance.pk:
            needed = "Needed once it has a run, unless only the name or the notes change."
            self.fields["reason"] = reason_input(needed, required=False)
        else:
            self.initial["starts_on"] = timezone.localdate()
            del self.fields["withdrawn"]

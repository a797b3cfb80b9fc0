from growth.design.maintenance.models import Downtime, PreventiveTask
from praca.web.forms import RecordForm, reason_input


class DowntimeForm(RecordForm):
    class Meta:
        model = Downtime
        fields = Downtime.FIELDS

    def prepare(self) -> None:
        if self.instance.pk:
            self.fields["reason"] = reason_input(required=False)


class TaskForm(RecordForm):
    class Meta:
        model = PreventiveTask
        fields = PreventiveTask.FIELDS

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        if not self.instance.pk:
            del self.fields["retired"]

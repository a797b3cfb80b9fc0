from typing import Any

from django import forms

from praca.accounts.models import User
from praca.restrictions.models import AccessGroup
from praca.restrictions.selectors import candidates
from praca.web.forms import PageForm, RecordForm, reason_input, ticks


class GroupForm(RecordForm):
    member_sets = {"members": ("access_group_member", "user")}
    members = ticks(User, "Members", "It needs someone for each role that signs.")

    class Meta:
        model = AccessGroup
        fields = AccessGroup.FIELDS

    def prepare(self) -> None:
        group = self.instance if self.instance.pk else None
        self.choose_from("members", candidates(self.project, group))
        members: Any = self.fields["members"]
        members.initial = list(group.member_ids) if group else []


class RestrictionForm(PageForm):
    group = forms.ModelChoiceField(
        AccessGroup.objects.none(),
        label="Who may read it",
        empty_label="Everyone on the project",
        required=False,
        help_text="You can choose only a group that you are in.",
    )
    reason = reason_input("Needed to lift or change a restriction.", required=False)

    def __init__(self, *args: Any, offered: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.choose_from("group", offered)

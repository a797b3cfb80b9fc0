from typing import Any

from django import forms

from praca.accounts.models import User
from praca.projects import services
from praca.projects.guest_terms import ROLES_OR_GUEST, USUAL_DAYS
from praca.projects.models import Item, Membership, Project, Unit
from praca.projects.roles import GuestRole
from praca.web.forms import RecordForm, reason_input


class NewProjectForm(RecordForm):
    class Meta:
        model = Project
        fields = ("key", "name", "description")


class ProjectForm(RecordForm):
    class Meta:
        model = Project
        fields = services.PROJECT_FIELDS + services.PROJECT_RULES

    def prepare(self) -> None:
        if self.instance.approve_inputs:
            del self.fields["approve_inputs"]


def _last_day() -> forms.DateField:
    return forms.DateField(
        label="Last day as a guest",
        required=False,
        help_text=f"Left blank, a new guest’s access lasts {USUAL_DAYS} days.",
    )


class MemberForm(RecordForm):
    roles = forms.MultipleChoiceField(
        choices=ROLES_OR_GUEST,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="With none, they leave the project. Their history stays.",
    )
    guest_until = _last_day()

    class Meta:
        model = Membership
        fields: tuple[str, ...] = ("roles", "guest_until")

    def prepare(self) -> None:
        if self.instance.is_guest and not self.initial.get("roles"):
            self.initial["roles"] = self.instance.roles_or_guest
        if not self.instance.is_guest:
            self.initial["guest_until"] = None

    def clean(self) -> dict[str, Any]:
        """The date that was on screen is dropped with the role."""
        values = self.cleaned_data
        untouched = values.get("guest_until") == self.instance.guest_until
        if untouched and GuestRole.GUEST not in values.get("roles", ()):
            values["guest_until"] = None
        return values


class NewMemberForm(MemberForm):
    user = forms.ModelChoiceField(User.objects.none(), label="Account")

    class Meta:
        model = Membership
        fields = ("user", "roles", "guest_until")

    def prepare(self) -> None:
        members = self.project.memberships.current().values("user")
        self.choose_from("user", User.objects.filter(is_active=True).exclude(pk__in=members))
        self.fields["roles"].required = True
        self.fields["roles"].help_text = "A guest sees only the reports that are shared with them."


class InviteGuestForm(RecordForm):
    guest_until = _last_day()

    class Meta:
        model = User
        fields = ("username", "full_name", "email")


class ItemForm(RecordForm):
    class Meta:
        model = Item
        fields = services.ITEM_FIELDS

    def prepare(self) -> None:
        self.choose_from("parent", self.project.items.exclude(pk=self.instance.pk))
        self.fields["parent"].required = True
        if self.instance.pk and self.instance.parent_id is None:
            del self.fields["parent"]


class UnitForm(RecordForm):
    reason = reason_input("Needed to move a unit that records name.", required=False)

    class Meta:
        model = Unit
        fields = ("item", *services.UNIT_FIELDS)

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        if self.instance.pk:
            item = self.fields["item"]
            item.help_text = "Its reports and minor discrepancies of this item move with it."
            # A post that leaves it out keeps the item.
            item.required = not self.is_bound or "item" in self.data
        else:
            del self.fields["reason"]

    def clean_item(self) -> Item:
        item: Item = self.cleaned_data["item"] or self.instance.item
        return item

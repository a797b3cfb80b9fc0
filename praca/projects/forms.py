from django import forms

from praca.accounts.models import User
from praca.projects import services
from praca.projects.models import Item, Membership, Project, Unit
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


class NewMemberForm(RecordForm):
    user = forms.ModelChoiceField(User.objects.none(), label="Account")

    class Meta:
        model = Membership
        fields = ("user", "roles")

    def prepare(self) -> None:
        members = self.project.memberships.filter(active=True).values("user")
        self.choose_from("user", User.objects.filter(is_active=True).exclude(pk__in=members))
        self.fields["roles"].required = True


class MemberForm(RecordForm):
    class Meta:
        model = Membership
        fields = ("roles",)

    def prepare(self) -> None:
        self.fields["roles"].help_text = "With none, they leave the project. Their history stays."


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

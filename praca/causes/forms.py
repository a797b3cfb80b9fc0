from typing import Any

from django import forms
from django.db.models import Q

from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT
from praca.problems.cause_tree import CauseTree
from praca.problems.choices import CauseState, Gate
from praca.problems.models import Attachment, CauseNode
from praca.projects.roles import REPORTERS
from praca.web.forms import PageForm, RecordForm, ticks

THE_PROBLEM = "The problem itself"


class _InTree(PageForm):
    def __init__(self, *args: Any, tree: CauseTree, **kwargs: Any) -> None:
        self.tree = tree
        super().__init__(*args, **kwargs)

    def offer_parents(self, but: Any = ()) -> None:
        field: Any = self.fields["parent"]
        field.queryset = self.tree.problem.causes.filter(removed=False).exclude(pk__in=but)
        field.blank_label = THE_PROBLEM
        field.label_from_instance = lambda node: str(self.tree.by_id.get(node.pk, node))


class OutlineForm(_InTree):
    parent = forms.ModelChoiceField(CauseNode.objects.none(), label="Cause of", required=False)
    text = forms.CharField(
        label="Causes",
        max_length=LONGEST_TEXT,
        strip=False,
        widget=forms.Textarea({"rows": 6}),
        help_text="One to a line. Indent a line to make it a cause of the one above.",
    )

    def prepare(self) -> None:
        self.offer_parents()


class CauseForm(_InTree, RecordForm):
    member_sets = {"files": ("cause_file", "attachment")}
    groups = {
        "": ("text", "state", "category", "evidence", "files", "owner"),
        "If it is a root cause": ("action", "no_action_reason"),
        "Its place in the tree": ("parent", "gate"),
    }

    class Meta:
        model = CauseNode
        fields = CauseNode.FIELDS
        widgets = {"text": forms.Textarea({"rows": 2})}

    def prepare(self) -> None:
        node, problem = self.instance, self.tree.problem
        branch = self.tree.by_id.get(node.pk)
        self.offer_parents(but=[each.node.pk for each in branch.walk()] if branch else ())
        present = User.objects.filter(pk=node.owner_id)
        self.choose_from("owner", self.project.people(REPORTERS) | present)
        self.choose_from("action", problem.plan.actions.filter(removed=False))
        cited = [file.pk for file in node.files]
        if files := problem.attachments.filter(Q(removed=False) | Q(pk__in=cited)):
            about = "Those of the report that bear on it."
            self.fields["files"] = ticks(Attachment, "Files", about, required=False, initial=cited)
            self.choose_from("files", files)


class QuickChangeForm(PageForm):
    """One key's worth of change, from the outline."""

    state = forms.ChoiceField(label="Finding", choices=CauseState.choices, required=False)
    gate = forms.ChoiceField(choices=Gate.choices, required=False)
    move = forms.ChoiceField(
        choices=[(each, each.capitalize()) for each in ("up", "down", "in", "out")], required=False
    )

    def prepare(self) -> None:
        for field in self.fields.values():
            chosen: Any = field
            chosen.choices = [("", "As it is"), *chosen.choices]

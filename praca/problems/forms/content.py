"""The forms for sections A to E."""

from typing import Any

from django.db.models import Q

from praca.accounts.models import User
from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.problems import extra
from praca.problems.first_class import offered_classes
from praca.problems.forms.inputs import WithExtraFields
from praca.problems.forms.markdown import WithMarkdown
from praca.problems.forms.own_words import WithOwnWords, class_choice
from praca.problems.models import (
    Comment,
    CorrectiveAction,
    DamageEffect,
    DefectivePart,
    ExtraField,
    Problem,
)
from praca.problems.sections import FIELDS, FILING_FIELDS, FINDER_FIELDS, TITLES
from praca.projects.roles import REPORTERS
from praca.projects.unit_choice import ItemAndUnitForm
from praca.web.forms import RecordForm

_ESSENTIAL = ("title", "item", "date_identified", "description")
_FIRST_SCREEN = (
    "title",
    "description",
    "report_class",
    "unit",
    "item",
    "lot_affected",
    "quantity_affected",
    "kind",
    "date_identified",
)


def _groups(letters: str) -> dict[str, tuple[str, ...]]:
    return {f"{letter}. {TITLES[letter]}": FIELDS[letter] for letter in letters}


class FinderForm(WithMarkdown, ItemAndUnitForm, WithExtraFields, WithOwnWords):
    groups = _groups("AB")

    class Meta:
        model = Problem
        fields = FINDER_FIELDS

    def prepare(self) -> None:
        self.offer_items_and_units()
        self.add_extra_fields(extra.FINDER_SECTIONS)
        # A draft may lack any of them.
        for name in () if "as_draft" in self.data else _ESSENTIAL:
            self.fields[name].required = True
        self.use_own_words()


class FilingForm(FinderForm):
    groups = {
        "": _FIRST_SCREEN,
        "Where and how it was found": tuple(f for f in FIELDS["A"] if f not in _FIRST_SCREEN),
        "Measurements and containment": tuple(f for f in FIELDS["B"] if f not in _FIRST_SCREEN),
    }
    folded = tuple(groups)[1:]

    class Meta:
        model = Problem
        fields = FILING_FIELDS

    def prepare(self) -> None:
        super().prepare()
        if offered := offered_classes(self.project):
            default = next((each.pk for each in offered if each.is_default), None)
            self.fields["report_class"] = class_choice(
                offered,
                initial=self.instance.report_class_id or default,
                required="as_draft" not in self.data,
            )

    def group_of(self, field: ExtraField) -> str:
        return self.folded[extra.FINDER_SECTIONS.index(field.section)]


class CodedForm(RecordForm):
    def offer_codes(self, name: str, **limits: Any) -> None:
        kept = Q(pk=getattr(self.instance, f"{name}_id"))
        codes = DefectCode.objects.of(self.project).filter(Q(retired=False, **limits) | kept)
        self.choose_from(name, codes)


class FinalCodeForm(CodedForm):
    class Meta:
        model = Problem
        fields = ("final_code",)

    def prepare(self) -> None:
        self.offer_codes("final_code", stage__in=CLOSING_STAGES)
        self.fields["final_code"].required = True


class OwnedActionForm(RecordForm):
    """Offers teams only where the project has any."""

    def prepare(self) -> None:
        present = User.objects.filter(pk=self.instance.owner_id)
        self.choose_from("owner", self.project.people(REPORTERS) | present)
        teams = self.project.teams.filter(Q(retired=False) | Q(pk=self.instance.team_id))
        if teams.exists():
            self.choose_from("team", teams)
            owner: Any = self.fields["owner"]
            owner.required, owner.blank_label = False, "The team’s lead"
        else:
            del self.fields["team"]

    def clean(self) -> dict[str, Any] | None:
        values = super().clean()
        unnamed = not (self.cleaned_data.get("owner") or self.cleaned_data.get("team"))
        if unnamed and "team" in self.fields and not self.has_error("owner"):
            self.add_error("owner", "Choose an owner, or a team.")
        return values


class ActionForm(OwnedActionForm):
    class Meta:
        model = CorrectiveAction
        fields = ("text", "owner", "team", "due_date", "change_number", "regression_testing")


class PartForm(RecordForm):
    class Meta:
        model = DefectivePart
        fields = DefectivePart.FIELDS


class DamageForm(RecordForm):
    class Meta:
        model = DamageEffect
        fields = DamageEffect.FIELDS


class CompletionForm(RecordForm):
    class Meta:
        model = CorrectiveAction
        fields = CorrectiveAction.COMPLETION

    def prepare(self) -> None:
        self.fields["done_date"].help_text = "Clear it to mark the action not done."


class CommentForm(WithMarkdown):
    class Meta:
        model = Comment
        fields = ("text",)

from typing import Any

from django import forms
from django.db.models import Q

from praca.accounts.forms import SigningPassword
from praca.codes.models import CLOSING_STAGES, DefectCode
from praca.discrepancies.models import Discrepancy
from praca.discrepancies.permissions import CLOSERS, DiscrepancyPermissions
from praca.projects.unit_choice import ItemAndUnitForm
from praca.web.forms import PageForm, ReasonForm, reason_input

_ESSENTIAL = ("description", "item", "date_identified")


class EntryForm(ItemAndUnitForm):
    groups = {
        "What was found": _ESSENTIAL,
        "Article and defect code": ("unit", "part_number", "lot", "supplier", "defect_code"),
        "Disposition": Discrepancy.DECIDED,
    }

    class Meta:
        model = Discrepancy
        fields = Discrepancy.FIELDS

    def prepare(self) -> None:
        self.offer_items_and_units()
        offered = Q(retired=False, stage__in=CLOSING_STAGES) | Q(pk=self.instance.defect_code_id)
        self.choose_from("defect_code", DefectCode.objects.of(self.project).filter(offered))
        self.fields["rationale"].help_text += " Whoever writes this cannot sign for S&MA."


class LoggingForm(EntryForm):
    folded = tuple(EntryForm.groups)[1:]


class SignForm(PageForm):
    role = forms.ChoiceField(label="Sign as", widget=forms.RadioSelect)
    password = SigningPassword()

    def __init__(self, *args: Any, standing: DiscrepancyPermissions, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Once posted, the service says why a slot is no longer open.
        offer = not self.is_bound and standing.may("sign")
        roles = standing.signable() if offer else [r for r in CLOSERS if r in standing.roles]
        role: Any = self.fields["role"]
        role.choices = [(each.value, each.label) for each in roles]
        role.initial = roles[0].value if len(roles) == 1 else None


class VoidForm(ReasonForm):
    password = SigningPassword()


class RaiseForm(PageForm):
    title = forms.CharField(label="Title of the report", max_length=200)
    reason = reason_input("Why it needs a full report.")

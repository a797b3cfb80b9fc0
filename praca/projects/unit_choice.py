"""The choice of a unit, on the forms of reports, the minor log and runs."""

from typing import Any

from django import forms

from praca.projects.models import Item, Unit
from praca.projects.unit_items import unit_warnings
from praca.web.forms import RecordForm
from praca.web.pickers import Picker

KEEP_UNIT = "keep_unit"


class UnitSelect(Picker):
    """Each option names its unit's item, for the script that fills in the item."""

    def details(self, row: Unit) -> dict[str, Any]:
        return {"item": row.item_id, "named": str(row.item)}


class UnitChoiceForm(RecordForm):
    """Objects to a unit of another item, until the person ticks a box to keep it."""

    def offer_units(self) -> None:
        self.choose_from("unit", self.project.units.select_related("item"))

    def check_unit(self, unit: Unit | None, item: Item) -> None:
        for warning in unit_warnings(unit, item):
            # The tick is for this pair alone, so it does not carry over to another slip.
            pair = f"{unit and unit.pk}-{item.pk}"
            self._add_keep_box(pair)
            if self.data.get(KEEP_UNIT) != pair:
                self.add_error(
                    "unit", f"{warning} Change one of them, or tick the box to keep both."
                )

    def _add_keep_box(self, pair: str) -> None:
        box = forms.CheckboxInput({"value": pair}, lambda _: self.data.get(KEEP_UNIT) == pair)
        label = "Keep this unit, though it is of another item"
        self.fields[KEEP_UNIT] = forms.BooleanField(label=label, required=False, widget=box)
        groups = dict(self.groups)
        for legend, names in groups.items():
            if "unit" in names:
                after = names.index("unit") + 1
                groups[legend] = (*names[:after], KEEP_UNIT, *names[after:])
        self.groups = groups


class ItemAndUnitForm(UnitChoiceForm):
    """Its item starts at the root, and gives way to the item of the unit chosen."""

    def offer_items_and_units(self) -> None:
        self.choose_from("item", self.project.items.all())
        root = self.project.root_item
        self.fields["unit"].widget = UnitSelect({"data-root": root.pk, "data-root-named": root})
        self.fields["unit"].help_text = "If the item is left at the root, it becomes this unit’s."
        self.offer_units()

    def clean(self) -> Any:
        super().clean()
        typed, stored = self.cleaned_data, self.instance
        unit, item = typed.get("unit"), typed.get("item")
        if unit and item:
            # What a numbered record holds already was settled then, and must not block an edit.
            new_unit = not stored.number or unit.pk != stored.unit_id
            if new_unit and item.parent_id is None:
                typed["item"] = unit.item
            elif (new_unit or item.pk != stored.item_id) and "as_draft" not in self.data:
                self.check_unit(unit, item)
        return typed

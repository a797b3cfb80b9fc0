"""What a vehicle's status says of its hardware, beside the blockers."""

from growth.status.layout.blocks import Cell, Links, Section, TableBlock, TableColumn, several
from praca.common.types import Json
from praca.common.wording import first_few


def section(as_built: Json, links: Links) -> Section:
    lead = (
        f"It holds {several(as_built['units'], 'unit')} and "
        f"{several(as_built['from_lots'], 'part from a lot', 'parts from lots')}."
    )
    if names := as_built["ground_equipment"]:
        lead += f" Left out as ground equipment: {first_few(names)}."
    missing = TableBlock(
        "Missing",
        "Expected by the product tree, and not recorded as installed",
        (TableColumn("Item", 2), TableColumn("Expected in", 3)),
        [[Cell(each["item"]), Cell(each["in"])] for each in as_built["missing"]],
        "Nothing is missing.",
        "Any unit of these may be in it, so all their reports count."
        if as_built["missing"]
        else "",
    )
    exempt = TableBlock(
        "Not applicable",
        "Signed by S&MA as not applying to this unit",
        (TableColumn("Record", 1.35, "key"), TableColumn("Title", 4.4), TableColumn("Why", 4.4)),
        [
            [links.cell("problem", each["problem"]), Cell(each["title"]), Cell(each["reason"])]
            for each in as_built["exempt"]
        ],
    )
    return Section("hardware", "As built", [missing, exempt], lead)

"""The panels and menu items that the apps declare, in the order of showing."""

from functools import cache
from operator import attrgetter

from praca.common.features import MenuItem, declared


@cache
def panel_templates(place: str) -> list[str]:
    panels = sorted(declared("panels"), key=attrgetter("order"))
    return [panel.template for panel in panels if panel.place == place]


@cache
def menu_items(menu: str) -> list[MenuItem]:
    items = sorted(declared("menu_items"), key=attrgetter("order"))
    return [item for item in items if item.menu == menu]

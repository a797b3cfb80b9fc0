"""The panels and menu items that the apps declare, in the order of showing."""

from functools import cache
from operator import attrgetter
from typing import NamedTuple

from praca.common.features import MenuItem, declared


class Menu(NamedTuple):
    name: str
    label: str
    in_project: bool = True
    folded: bool = False  # Until one of its pages is open.
    admin_only: bool = False


MENUS = (
    Menu("work", "Work"),
    Menu("hardware", "Hardware"),
    Menu("reliability", "Reliability"),
    Menu("design", "Design", folded=True),
    Menu("settings", "Settings", folded=True),
    Menu("site", "All projects", in_project=False),
    Menu("administration", "Administration", in_project=False, admin_only=True),
)


@cache
def panel_templates(place: str) -> list[str]:
    panels = sorted(declared("panels"), key=attrgetter("order"))
    return [panel.template for panel in panels if panel.place == place]


@cache
def menu_items(menu: str) -> list[MenuItem]:
    items = sorted(declared("menu_items"), key=attrgetter("order"))
    return [item for item in items if item.menu == menu]

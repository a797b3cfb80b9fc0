"""The links of the sidebar, for one person on one page."""

from functools import lru_cache
from typing import NamedTuple

from django.urls import get_script_prefix, reverse
from django.utils.html import format_html_join

from praca.web.extensions import MENUS, menu_items


class Link(NamedTuple):
    label: str
    url: str


class Group(NamedTuple):
    name: str
    label: str
    links: tuple[Link, ...]
    folded: bool


class ShownGroup(NamedTuple):
    name: str
    label: str
    links_html: str
    open: bool


def groups_for(project_key: str, is_admin: bool) -> tuple[Group, ...]:
    """`project_key` is blank outside a project."""
    return _groups(project_key, is_admin, get_script_prefix())


# Every page needs some 25 addresses, and `reverse` is slow.
@lru_cache(maxsize=256)
def _groups(project_key: str, is_admin: bool, prefix: str) -> tuple[Group, ...]:
    groups = []
    for menu in MENUS:
        if (project_key or not menu.in_project) and (is_admin or not menu.admin_only):
            args = [project_key] if menu.in_project else []
            items = menu_items(menu.name)
            links = tuple(Link(item.label, reverse(item.url_name, args=args)) for item in items)
            folded = menu.folded or bool(project_key and not menu.in_project)
            groups.append(Group(menu.name, menu.label, links, folded))
    return tuple(groups)


def shown_groups(project_key: str, is_admin: bool, path: str) -> list[ShownGroup]:
    """The current link is the one with the longest address that `path` lies under."""
    groups = groups_for(project_key, is_admin)
    above = (link.url for group in groups for link in group.links if path.startswith(link.url))
    current = max(above, key=len, default="")
    return [
        ShownGroup(
            group.name,
            group.label,
            _links_html(group.links, current),
            not group.folded or any(link.url == current for link in group.links),
        )
        for group in groups
    ]


@lru_cache(maxsize=1024)
def _links_html(links: tuple[Link, ...], current: str) -> str:
    rows = ((link.url, "true" if link.url == current else "false", link.label) for link in links)
    return format_html_join("", '<a href="{}" aria-current="{}">{}</a>', rows)

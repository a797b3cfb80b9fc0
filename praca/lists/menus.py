"""The links and boxes that change the list's layout. Drawn here, as a template is slower."""

from urllib.parse import urlencode

from django.utils.html import format_html_join

from praca.lists.layout import Layout


class Menus:
    def __init__(self, layout: Layout, filters: dict[str, str]) -> None:
        self.layout, self.filters = layout, filters

    def _query(self, **changes: str) -> str:
        values = self.filters | self.layout.given | changes
        return "?" + urlencode({name: value for name, value in values.items() if value}, safe=",")

    @property
    def views(self) -> str:
        now = "board" if self.layout.is_board else ""
        return self._links("view", [("", "List"), ("board", "Board")], now)

    @property
    def groups(self) -> str:
        return self._links("group", self.layout.group_choices, self.layout.group)

    def _links(self, name: str, choices: list[tuple[str, str]], now: str) -> str:
        links = (
            (self._query(**{name: value}), str(value == now).lower(), label)
            for value, label in choices
        )
        return format_html_join("", '<a href="{}" aria-current="{}">{}</a>', links)

    @property
    def columns(self) -> str:
        shown = self.layout.shown
        boxes = (
            (name, " checked" if name in shown else "", label)
            for name, label in self.layout.column_choices
        )
        box = '<label><input type="checkbox" name="columns" value="{}"{}> {}</label>'
        return format_html_join("", box, boxes)

    @property
    def unfiltered(self) -> str:
        return self._query(**dict.fromkeys(self.filters, ""))

"""How the report list is shown: its columns, its groups, and whether as a board."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from praca.common.orm.related import children
from praca.lists.columns import MORE_COLUMNS, ReportColumn, extra_column
from praca.lists.groups import Grouping, groupings_for
from praca.lists.table import ALWAYS_SHOWN, STANDARD_COLUMNS, USUAL_COLUMNS
from praca.problems.models import ExtraField
from praca.projects.models import Project

PARAMETERS = ("columns", "group", "view")
VIEWS = ("list", "board")


class Layout:
    """What the address asks for. What cannot be read is left out, and named in `faults`."""

    def __init__(
        self,
        query: Mapping[str, Any],
        project: Project | None,
        remembered: str = "",
        extras: list[ExtraField] | None = None,
    ) -> None:
        """`remembered` are the person's columns, for an address that names none."""
        if extras is None:
            extras = children(project, "extra_fields") if project else []
        self._retired = {extra.name for extra in extras if extra.retired}
        self._columns = (
            STANDARD_COLUMNS | MORE_COLUMNS | {each.name: extra_column(each) for each in extras}
        )
        self._groupings = groupings_for(project, extras)
        columns, group, view = (query.get(name, "").strip() for name in PARAMETERS)
        self._columns_given = bool(columns)
        names = [name.strip() for name in (columns or remembered).split(",") if name.strip()]
        self.faults = [
            f"The list has no column “{name}”." for name in names if name not in self._columns
        ]
        if group and group not in self._groupings:
            self.faults.append(f"The list cannot be grouped by “{group}”.")
        if view and view not in VIEWS:
            self.faults.append(f"The list has no view “{view}”. Choose list or board.")
        known = [name for name in names if name in self._columns]
        self.chosen = list(dict.fromkeys([*ALWAYS_SHOWN, *known])) if known else []
        self.group = group if group in self._groupings else ""
        self.is_board = view == "board"

    @property
    def columns(self) -> dict[str, ReportColumn] | None:
        """None for the usual ones."""
        return {name: self._columns[name] for name in self.chosen} or None

    @property
    def grouping(self) -> Grouping | None:
        return self._groupings.get(self.group)

    @cached_property
    def given(self) -> dict[str, str]:
        """What the address holds, written afresh."""
        return {k: v for k, v in self.in_full.items() if k != "columns" or self._columns_given}

    @property
    def in_full(self) -> dict[str, str]:
        """With the remembered columns too, so that another reader would see the same."""
        values = (",".join(self.chosen), self.group, "board" if self.is_board else "")
        return {name: value for name, value in zip(PARAMETERS, values, strict=True) if value}

    @property
    def shown(self) -> list[str]:
        return self.chosen or list(USUAL_COLUMNS)

    @property
    def column_choices(self) -> list[tuple[str, str]]:
        return [
            (name, column.label)
            for name, column in self._columns.items()
            if name not in ALWAYS_SHOWN and (name not in self._retired or name in self.chosen)
        ]

    @property
    def group_choices(self) -> list[tuple[str, str]]:
        offered = (each for each in self._groupings.items() if each[0] not in self._retired)
        return [("", "No groups"), *((name, grouping.label) for name, grouping in offered)]

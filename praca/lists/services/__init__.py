from praca.lists.services.reassigning import MOST_REASSIGNED, NotReassigned, reassign
from praca.lists.services.saving import (
    clean_query,
    delete_filter,
    edit_filter,
    remember_columns,
    require_keeper,
    save_filter,
)

__all__ = [
    "MOST_REASSIGNED",
    "NotReassigned",
    "clean_query",
    "delete_filter",
    "edit_filter",
    "reassign",
    "remember_columns",
    "require_keeper",
    "save_filter",
]

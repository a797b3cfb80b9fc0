from praca.articles.services.adding import add_lines, add_own_article, add_sisters
from praca.articles.services.dispositions import (
    decide,
    propose,
    put_before_board,
    sign,
    vote,
    withdraw,
)
from praca.articles.services.holds import hold, lift_hold, note_runs, release, undo_scrap
from praca.articles.services.lines import (
    clear,
    record_work,
    reinspect,
    set_costs,
    split,
    strike_out,
    take_back,
)

__all__ = [
    "add_lines",
    "add_own_article",
    "add_sisters",
    "clear",
    "decide",
    "hold",
    "lift_hold",
    "note_runs",
    "propose",
    "put_before_board",
    "record_work",
    "reinspect",
    "release",
    "set_costs",
    "sign",
    "split",
    "strike_out",
    "take_back",
    "undo_scrap",
    "vote",
    "withdraw",
]

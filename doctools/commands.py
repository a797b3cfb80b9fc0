"""Commands: those that `praca --help` lists, with their own options."""

import re
from argparse import SUPPRESS, Action, ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.core.management import get_commands, load_command_class

from doctools.markdown import code_list, table
from praca.cli import OVERVIEW


class RecordingParser(ArgumentParser):
    def __init__(self) -> None:
        super().__init__(add_help=False)
        self.added: list[Action] = []

    def add_argument(self, *names: Any, **options: Any) -> Action:
        self.added.append(super().add_argument(*names, **options))
        return self.added[-1]


def blocks() -> Iterator[str]:
    for name in dict.fromkeys(re.findall(r"^  praca (\w+)", OVERVIEW, re.M)):
        command = load_command_class(get_commands()[name], name)
        parser = RecordingParser()
        # Django's manual has the options of its own commands.
        if not command.add_arguments.__module__.startswith("django."):
            command.add_arguments(parser)
        yield f"## praca {name}"
        yield command.help
        if rows := [_row(action) for action in parser.added if action.help != SUPPRESS]:
            yield table(("Argument", "Meaning"), rows)


def _row(action: Action) -> tuple[str, str]:
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    notes = [
        "required" if action.required and action.option_strings else "",
        action.help or "",
        f"one of {code_list(action.choices)}" if action.choices else "",
        f"`{action.default}` by default" if action.default else "",
    ]
    usage = " ".join(filter(None, [*action.option_strings, value]))
    return f"`{usage}`", "; ".join(filter(None, notes))

"""A table whose columns have been matched with a kind's fields."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from praca.exchange import numbers
from praca.exchange.cells import Column, name_key
from praca.exchange.date_forms import looks_like_date
from praca.exchange.dates import Moment, read_dates, shared_order
from praca.exchange.errors import Faults, quoted
from praca.exchange.header import Header
from praca.exchange.table import Table, distinct_names
from praca.exchange.workbooks.common import is_uncalculated
from praca.imports.choices import Choices
from praca.imports.fields import Field, cause_of


def place_of(header: Header, label: str) -> int | None:
    """A repeated name is told apart as "Comment (2)"."""
    labels = distinct_names(header.names)
    if label in labels:
        return labels.index(label)
    keys = [name_key(each) for each in labels]
    return keys.index(name_key(label)) if name_key(label) and name_key(label) in keys else None


def match_columns(
    header: Header, fields: Sequence[Field], choices: Choices, faults: Faults, *, strict: bool
) -> dict[str, int]:
    """With `strict`, two other names for one field are a fault; without, the likelier wins."""
    places = {}
    for name, label in choices.columns.items():
        if label and (place := place_of(header, label)) is not None:
            places[name] = place
        elif label:
            faults.add(header.line, f"there is no column {quoted(label)}. {listed(header)}")
    keys, guessed = (
        [name_key(name.replace("#", " no")) for name in header.names],
        [f for f in fields if f.name not in choices.columns],
    )
    # Every field's own name goes before any field's other names.
    for own in (True, False):
        for field in (each for each in guessed if each.name not in places):
            names = map(name_key, [field.name] if own else field.aliases)
            free = [place for place in range(len(keys)) if place not in places.values()]
            groups = [
                found
                for key in dict.fromkeys(names)
                if (found := [p for p in free if keys[p] == key])
            ]
            found = sorted(p for group in groups[: None if strict else 1] for p in group)
            if len(found) > 1:
                both = " and ".join(str(place + 1) for place in found)
                cause = (
                    f'columns {both} each stand for "{field.label.lower()}". Choose one with --map.'
                )
                faults.add(header.line, cause, column=header.names[found[0]])
            if found:
                places[field.name] = found[0]
    return places


def listed(header: Header) -> str:
    names = [quoted(name) for name in header.names if name]
    more = " and more" if len(names) > 30 else ""
    return f"The header has {', '.join(names[:30])}{more}."


@dataclass(frozen=True)
class Sheet(Table):
    """Its columns are as the person's choices make them."""

    fields: dict[str, Field]
    choices: Choices

    @cached_property
    def labels(self) -> list[str]:
        return distinct_names(self.header.names)

    def written(self, name: str) -> Column:
        return super().column(name)

    def column(self, name: str) -> Column:
        column, default = self.written(name), self.choices.defaults.get(name, "")
        if (swaps := self.swaps(name)) or default:
            for line, text in column.cells.items():
                column.cells[line] = swaps.get(text.casefold(), text) or default
        return column

    def swaps(self, name: str) -> dict[str, str]:
        return {text.casefold(): to for text, to in self.choices.values.get(name, {}).items()}

    def name_of(self, field: str) -> str:
        return self.header.names[self.places[field]] if field in self.places else field

    def has(self, name: str) -> bool:
        return name in self.places or bool(self.choices.defaults.get(name))

    def unread(self) -> dict[int, Column]:
        """By place, the columns that no field takes."""
        return {
            at: Column(self.header.names[at], {line: row[at] for line, row in self.rows.items()})
            for at in self.other_places()
        }

    def take(self, name: str, fits: Callable[[Column], bool]) -> None:
        """Gives a field with no column the first that fits, unless the person chose none."""
        if name not in self.places and name not in self.choices.columns:
            for place, column in self.unread().items():
                if fits(column):
                    self.places[name] = place
                    return

    @cached_property
    def date_order(self) -> str | None:
        dated = [name for name, each in self.fields.items() if each.form == "date"]
        columns = [self.column(name) for name in dated if name in self.places]
        return self.choices.date_order or (shared_order(columns) if columns[1:] else None)

    def moments(self, name: str, faults: Faults) -> dict[int, Moment]:
        return read_dates(self.column(name), self.date_order, faults)

    def values(self, name: str, faults: Faults) -> dict[int, Any]:
        """By line. Blank cells and cells at fault are left out."""
        if not self.has(name):
            return {}
        field, column, values = self.fields[name], self.column(name), {}
        for line, parsed in self._parsed(field, column, faults).items():
            try:
                values[line] = field.read(parsed)
            except (ValueError, ValidationError) as error:
                faults.add(line, cause_of(error), column=column.name)
        for line, text in column.cells.items() if field.required else ():
            if not text:
                faults.add(
                    line,
                    f"is blank. Every row needs its {field.label.lower()}.",
                    column=column.name,
                )
        return values

    def _parsed(self, field: Field, column: Column, faults: Faults) -> dict[int, Any]:
        match field.form:
            case "date":
                return {line: at.date for line, at in self.moments(field.name, faults).items()}
            case "amount":
                return numbers.read_amounts(column, faults, self.usual_mark)
            case "number":
                return numbers.read_numbers(column, faults, usual_mark=self.usual_mark)
            case "count":
                return numbers.read_counts(column, faults)
            case "identifier":
                numbers.read_identifiers(column, faults)
        cells = column.cells.items()
        return {line: self.as_typed(text)[: field.longest] for line, text in cells if text}

    def give_up_poor_guesses(self) -> list[str]:
        """Unmaps guessed columns whose values do not fit, and returns notes for the person.

        Another tracker's "Severity" or "Item" may mean something else.
        """
        notes = []
        for name in list(self.places):
            field, chosen = self.fields[name], {*self.choices.columns, *self.choices.values}
            if field.required or name in chosen or not field.doubtful:
                continue
            if self._is_poor_guess(field):
                faults = Faults()
                self.values(name, faults)
                why = next((each.cause for each in faults), "It may be on another scale.")
                label = quoted(self.labels[self.places.pop(name)])
                notes.append(
                    f"The column {label} was not read as “{field.label}”: {why} To have it read, "
                    "add what it names, or map its values with --value, or choose it with --map."
                )
        return notes + self._uncalculated_notes() + self._overlong_notes()

    def _overlong_notes(self) -> list[str]:
        return [
            f"Cells of {quoted(self.labels[place])} longer than {longest:,} characters, whose rest "
            f"is kept with the record: {count:,}."
            for place, longest in self._limits()
            if (count := sum(len(row[place]) > longest for row in self.rows.values()))
        ]

    def _limits(self) -> list[tuple[int, int]]:
        """Each column whose text may be cut: its place, and the most that its field holds."""
        return [
            (at, most) for name, at in self.places.items() if (most := self.fields[name].longest)
        ]

    def _uncalculated_notes(self) -> list[str]:
        return [
            f"The column {quoted(column.name)} has formulas that were never calculated, so what "
            "is kept of it is blank or 0."
            for column in (() if self.header.delimiter else self.unread().values())
            if any(map(is_uncalculated, column.cells.values()))
        ]

    def _is_poor_guess(self, field: Field) -> bool:
        texts = [text for text in self.written(field.name).cells.values() if text]
        if texts and field.beside not in ("", *self.places) and all(map(str.isdigit, texts)):
            return True
        # A date that could be read two ways is asked about, not set aside.
        if field.form == "date":
            return sum(map(looks_like_date, texts)) < len(texts) * field.doubtful
        return len(self.values(field.name, Faults())) < len(texts) * field.doubtful

    def guesses(self) -> list[str]:
        """In words, the guessed columns whose names differ from their fields'."""
        return [
            f"{quoted(self.labels[place])} as {self.fields[name].label.lower()}"
            for name, place in self.places.items()
            if name not in self.choices.columns and name_key(self.labels[place]) != name_key(name)
        ]

    @cached_property
    def _kept(self) -> list[tuple[int, str]]:
        return [(place, self.labels[place]) for place in self.other_places()]

    def kept(self, line: int) -> dict[str, str]:
        """The cells that no field takes, and any whose value was mapped to another."""
        row = self.rows[line]
        kept = {label: self.as_typed(row[place]) for place, label in self._kept if row[place]}
        for place, longest in self._limits():
            if len(row[place]) > longest:
                kept[f"{self.labels[place]}, continued"] = self.as_typed(row[place])[longest:]
        for name in self.choices.values.keys() & self.places.keys():
            if row[self.places[name]].casefold() in self.swaps(name):
                kept |= self.as_written(name, line)
        return kept

    def as_written(self, name: str, line: int) -> dict[str, str]:
        place = self.places.get(name)
        text = "" if place is None else self.as_typed(self.rows[line][place])
        return {f"{self.labels[place or 0]}, as written": text} if text else {}

    def kept_labels(self) -> list[str]:
        return [label for at, label in self._kept if any(row[at] for row in self.rows.values())]

    def tally(self, name: str) -> Counter[str]:
        return Counter(filter(None, self.written(name).cells.values()))

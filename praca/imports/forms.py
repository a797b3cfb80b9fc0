import copy
from collections.abc import Iterator
from typing import Any

from django import forms

from praca.accounts.forms import SigningPassword
from praca.common.fields import EstimateInput
from praca.exchange.limits import MAX_BYTES
from praca.imports.choices import Choices
from praca.imports.kind import ImportKind, counted, kind_named
from praca.imports.models import Acceptance, Mapping, Upload, kind_choices
from praca.imports.review import DATE_ORDER_NAMES
from praca.projects.roles import Roles
from praca.web.forms import PageForm, reason_input

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "cp850": "DOS, Western (cp850)",
    "mac_roman": "Classic Mac (mac_roman)",
    "cp932": "Japanese (cp932)",
    "gb18030": "Chinese, simplified (gb18030)",
    "cp950": "Chinese, traditional (cp950)",
    "cp949": "Korean (cp949)",
}
BLANK = "-"
_ALWAYS_SHOWN = 7
_FOR_IMPORTING_AGAIN = ("answer.changed", "answer.doubtful", "answer.except_lines", "answer.series")
_MOST_RESOLUTIONS = 200


def kinds_open_to(roles: Roles) -> list[tuple[str, str]]:
    return [(name, str(label)) for name, label in kind_choices() if roles & kind_named(name).roles]


class UploadForm(PageForm):
    kind = forms.ChoiceField(label="What it holds", widget=forms.RadioSelect)
    # Only drawn here: a `Receiver` reads the file.
    file = forms.Field(
        required=False,
        widget=forms.FileInput,
        help_text=f"CSV, TSV, XLSX, XLS or ODS, of up to {MAX_BYTES // 10**6} MB; JUnit XML; "
        "or a project’s ZIP.",
    )
    attachments = forms.Field(
        required=False,
        widget=forms.FileInput({"accept": ".zip"}),
        help_text="For problem reports: a ZIP of the files that a column names, or of a folder "
        "for each report.",
    )
    mapping = forms.ModelChoiceField(
        Mapping.objects.none(),
        label="Saved mapping",
        required=False,
        help_text="With none, the last choices for a file with the same columns are preselected.",
    )

    def __init__(self, *args: Any, roles: Roles, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].choices = kinds_open_to(roles)  # type: ignore[attr-defined]

    def prepare(self) -> None:
        self.choose_from("mapping", saved := Mapping.objects.filter(project=self.project))
        choice: Any = self.fields["mapping"]
        choice.label_from_instance = lambda each: f"{each} ({each.get_kind_display().lower()})"
        if not saved:
            del self.fields["mapping"]


def _select(label: str, options: Any, blank: str, initial: str, help_text: str = "") -> forms.Field:
    # What was chosen for another sheet or file stays on offer, so that it can be seen and undone.
    offered = {"": blank, **options} | ({} if initial in (*options, "") else {initial: initial})
    return forms.ChoiceField(
        choices=list(offered.items()),
        label=label,
        required=False,
        initial=initial,
        help_text=help_text,
    )


def _text(label: str, initial: str, help_text: str = "") -> forms.Field:
    return forms.CharField(
        label=label, required=False, initial=initial, help_text=help_text, max_length=2000
    )


class ChoicesForm(PageForm):
    """Shows how the file was read. What is left as shown goes on being guessed."""

    def __init__(self, *args: Any, upload: Upload, kind: ImportKind, **kwargs: Any) -> None:
        self.review, self.kind, self.earlier = upload.review, kind, kind.choices
        self.wanted = kind.fields() if self.review.get("columns") else []
        super().__init__(*args, **kwargs)
        # A form that lacks a cell's box does not blank the cell.
        for name in [name for name in self.fields if name.startswith("cell.")]:
            self.fields[name].disabled = self.is_bound and name not in self.data

    def prepare(self) -> None:
        self._add_general()
        for place, cell in enumerate(self.review.get("cells", ())):
            typed = self.earlier.cells.get(str(cell["line"]), {}).get(cell["column"], cell["text"])
            self.fields[f"cell.{place}"] = _text(f"Line {cell['line']}, {cell['column']}", typed)
        columns = {
            each["name"]: each["name"] + (f" — {each['example'][:40]}" if each["example"] else "")
            for each in self.review.get("columns", ())
        }
        for field in self.wanted:
            name, label = field.name, field.label
            mapped = self.earlier.columns.get(name) or self.review["mapped"].get(name, "")
            default, filler = self.earlier.defaults.get(name, ""), f"{label}, where blank"
            self.fields[f"column.{name}"] = _select(
                f"Column for {label}", columns, "No column", mapped
            )
            self.fields[f"default.{name}"] = (
                _select(filler, field.options, "", default)
                if field.options
                else _text(filler, default)
            )
            for place, value in enumerate(self.review["values"].get(name, ())):
                now = self.earlier.values.get(name, {}).get(value["text"])
                now, about = "" if now is None else now or BLANK, f"Read “{value['text']}” as"
                self.fields[f"value.{name}.{place}"] = (
                    _select(about, {**field.options, BLANK: "Blank"}, "Leave it", now)
                    if field.options
                    else _text(about, now)
                )

    def _add_general(self) -> None:
        fields, earlier, sheets = self.fields, self.earlier, self.review.get("sheets", [])
        for each in self.kind.questions():
            answer = earlier.answers.get(each.name, "")
            fields[f"answer.{each.name}"] = (
                _text(each.label, answer, each.help)
                if each.options is None
                else _select(each.label, each.options, "Choose…", answer, each.help)
            )
        if len(sheets) > 1 or earlier.sheet:
            names = {name: name for name in sheets}
            fields["sheet"] = _select(
                "Sheet", names, "Choose…", earlier.sheet or self.review.get("sheet", "")
            )
        if self.kind.tabular and not sheets:
            fields["encoding"] = _select(
                "Encoding", ENCODINGS, "As the file shows", earlier.encoding
            )
        if any(each.form == "date" for each in self.wanted):
            why = "For dates such as 04/06/21."
            fields["date_order"] = _select(
                "Date order", DATE_ORDER_NAMES, "As the dates show", earlier.date_order, why
            )

    def general(self) -> list[Any]:
        apart = ("column.", "default.", "value.", "cell.", *_FOR_IMPORTING_AGAIN)
        return [each for each in self if not each.name.startswith(apart)]

    def for_importing_again(self) -> dict[str, Any]:
        """The fields for a repeated import, which stay folded until the check asks for one."""
        fields = [each for each in self if each.name in _FOR_IMPORTING_AGAIN]
        said = " ".join(each["cause"] for each in self.review.get("faults", ()))
        asked = any(option in said for option in ("--changed", "--doubtful", "--series"))
        wanted = asked or self.review.get("differences") or any(each.value() for each in fields)
        return {"fields": fields, "open": bool(wanted)}

    def cell_inputs(self) -> dict[tuple[int, str], tuple[str, Any]]:
        """By line and column: what the file has, and the box to mend it in."""
        return {
            (cell["line"], cell["column"]): (cell["text"], self[f"cell.{place}"])
            for place, cell in enumerate(self.review.get("cells", ()))
        }

    def column_rows(self) -> dict[str, list[Any]]:
        rows: dict[str, list[Any]] = {"shown": [], "more": []}
        for place, field in enumerate(self.wanted):
            column, default = self[f"column.{field.name}"], self[f"default.{field.name}"]
            used = (
                place < _ALWAYS_SHOWN or len(self.wanted) < 12 or column.value() or default.value()
            )
            rows["shown" if used else "more"].append((field, column, default))
        return rows

    def value_rows(self) -> Iterator[tuple[Any, ...]]:
        for field in self.wanted:
            for place, value in enumerate(self.review["values"].get(field.name, ())):
                yield field, value, self[f"value.{field.name}.{place}"]

    def choices(self) -> Choices:
        chosen = copy.deepcopy(vars(self.earlier))
        for name in self.changed_data:
            (part, _, key), text = name.partition("."), self.cleaned_data[name]
            if part == "value":
                key, _, place = key.rpartition(".")
                swaps, cell = (
                    chosen["values"].setdefault(key, {}),
                    self.review["values"][key][int(place)]["text"],
                )
                swaps.pop(cell, None)
                swaps |= {cell: "" if text == BLANK else text} if text else {}
            elif part == "cell":
                _correct_cell(chosen["cells"], self.review["cells"][int(key)], text)
            elif key:
                chosen[f"{part}s"][key] = text
            else:
                chosen[name] = text
        if "sheet" in self.changed_data:
            chosen["columns"], chosen["cells"] = {}, {}
        return Choices.of(chosen)


def _correct_cell(cells: dict[str, dict[str, str]], cell: dict[str, Any], text: str) -> None:
    line = str(cell["line"])
    cells.setdefault(line, {})[cell["column"]] = text
    if text == cell["text"]:
        del cells[line][cell["column"]]
    if not cells[line]:
        del cells[line]


class MappingForm(PageForm):
    name = forms.CharField(max_length=100, help_text="It replaces a mapping of the same name.")


class AcceptanceForm(PageForm):
    effectiveness = EstimateInput(help_text=Acceptance._meta.get_field("effectiveness").help_text)
    evidence = reason_input(str(Acceptance._meta.get_field("evidence").help_text))
    fixed_resolutions = forms.MultipleChoiceField(
        label="Resolutions that mean a fix",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="A report with any of these earns nothing unless you tick it.",
    )
    leave_out = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Numbers of reports that go on waiting. You can sign for them apart.",
    )
    password = SigningPassword()

    def __init__(
        self, *args: Any, resolutions: dict[str, int] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        offered: Any = self.fields["fixed_resolutions"]
        offered.choices = [
            (word, f"{word[:120]} ({counted(count, 'report')})")
            for word, count in list((resolutions or {}).items())[:_MOST_RESOLUTIONS]
        ]
        if not resolutions:
            del self.fields["fixed_resolutions"]

    def clean_leave_out(self) -> list[str]:
        return str(self.cleaned_data["leave_out"]).replace(",", " ").split()

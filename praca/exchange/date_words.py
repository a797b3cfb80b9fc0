"""Months, weekdays and words for the time in the main European languages."""

import re
import unicodedata
from collections import defaultdict

# The calendar module follows the locale; these must not. Finnish and the Slavic languages
# are left out: "mar" is November in Finnish, and "listopad" is October or November.
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april mai juni juli august september oktober november desember",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari marts april maj juni juli augusti september oktober november december",
)
_WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag tirsdag tisdag onsdag torsdag fredag lordag sondag",
)


def _abbreviated_months() -> dict[str, int]:
    """Any start of three letters or more that only one month has: "jui" could be two."""
    found = defaultdict(set)
    for names in _MONTH_NAMES:
        for number, name in enumerate(names.split(), start=1):
            for length in range(3, len(name) + 1):
                found[name[:length]].add(number)
    return {start: min(numbers) for start, numbers in found.items() if len(numbers) == 1}


MONTHS = _abbreviated_months() | {"mrz": 3, "mrt": 3}
_WEEKDAYS = {
    name[:length]
    for names in _WEEKDAY_NAMES
    for name in names.split()
    for length in range(2, len(name) + 1)
}
_ISO = re.compile(r"[-\d]+(?:[T ][:\d]+)?", re.ASCII)
_FIRST_WORD = re.compile(r"([a-z]+)(?:-feira)?\.?,? (?:den |le )?")
_REWORDED = (
    (r"\b(\d\d?)(?:er|\.?o|°) (?=[a-z])", r"\1 "),
    (r" del? ", " "),
    (r"\b([ap])\. m\b", r"\1.m"),
    (r" vorm\.?$", " am"),
    (r" nachm\.?$", " pm"),
    (r" (\d\d?) ?[hu] ?(\d\d)$", r" \1:\2"),
    (r"(?<=\d) ?(?:uhr|uur|h)$", ""),
    (r" (?:a las?|alle(?: ore)?|ore|as|a|um|om|kl\.?) (?=\d\d?[:.]\d\d)", " "),
    (r"(\d{4},?) (\d\d?)\.(\d\d)\.(\d\d)$", r"\1 \2:\3:\4"),
    (r"(\d{4},?) (\d\d?)\.(\d\d)$", r"\1 \2:\3"),
    (r"(?<=\d) mes?z$", ""),
    (r"(?<=\d) \([a-z ]+\)$", ""),  # JavaScript names the zone after its offset.
    # The year last, as C and Java write it: "mar 14 09:00:00 utc 2025".
    (r"^([a-z]+ \d\d?) (\d\d?:\d\d.*) (\d{4})$", r"\1 \3 \2"),
)
_REWORDINGS = [(re.compile(pattern), words) for pattern, words in _REWORDED]


def in_plain_words(text: str) -> str:
    """In lower case, with no accents or weekday, and with the time as English writes it."""
    if _ISO.fullmatch(text):  # The usual case, for speed.
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.lower().replace("ø", "o"))
    day = " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
    if (first := _FIRST_WORD.match(day)) and first[1] in _WEEKDAYS:
        # "mar" is Tuesday in "mar. 4 mars 2025", and March in "mar 4 2025".
        month_follows = any(word in MONTHS for word in re.findall("[a-z]+", day[first.end() :]))
        if first[1] not in MONTHS or month_follows:
            day = day[first.end() :]
    for pattern, words in _REWORDINGS:
        day = pattern.sub(words, day)
    return day

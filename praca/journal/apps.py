from praca.common import features


class JournalConfig(features.FeatureConfig):
    name = "praca.journal"
    journalled = {"journal.signature": ""}
    checked_apart = ("journal.chain", "journal.entry")
    exported_rows = {"journal.signature": "praca.journal.selectors.signatures_given_in"}

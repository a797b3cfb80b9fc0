"""From a campaign's records to its stored track."""

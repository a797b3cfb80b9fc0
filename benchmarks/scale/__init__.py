"""PRACA beside Redmine, at programme scale. See docs/operations/speed.md."""

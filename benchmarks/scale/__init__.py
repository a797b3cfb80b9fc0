"""PRACA beside Redmine, at programme scale. See docs/speed.md."""

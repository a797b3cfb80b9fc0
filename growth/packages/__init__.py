"""A unit's acceptance data package: one ZIP, built by a job and signed by S&MA."""

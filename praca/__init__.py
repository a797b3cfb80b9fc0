"""Problem reporting and corrective action."""

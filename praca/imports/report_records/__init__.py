"""The corrective actions, parts, links and attachments in a file of reports."""

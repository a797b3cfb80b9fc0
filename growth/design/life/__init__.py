"""Life data and life limits."""

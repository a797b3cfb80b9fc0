"""What all API routes are built from."""

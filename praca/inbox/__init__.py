"""What waits for one person, from every app, and signing several of those records at once."""

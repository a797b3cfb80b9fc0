"""The sample projects of `praca serve --demo`, made through the services as a user's are."""

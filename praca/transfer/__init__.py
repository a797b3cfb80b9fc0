"""Importing the ZIP that another site exported of a whole project."""

"""Finds the tags and the forms with which a pair can write a new translation."""

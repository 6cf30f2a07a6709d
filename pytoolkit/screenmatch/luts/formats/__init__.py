"""The text of each kind of file."""

"""The ways in which files state their colour."""

"""Settings, displays, screens and model fields, each described once."""

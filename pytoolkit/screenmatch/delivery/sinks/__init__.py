"""A sink for each kind of output."""

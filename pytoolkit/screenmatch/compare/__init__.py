"""The comparison page, its server and the demo."""

"""The chain: the encode and decode stages that go around the plugin."""

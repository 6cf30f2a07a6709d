"""What is asked: options, presets and shot lists."""

"""The report: what was done to each frame, measured as it is made, and the page that shows it."""

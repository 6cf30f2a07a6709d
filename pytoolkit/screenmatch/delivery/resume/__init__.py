"""What lets a job be stopped, shared and taken up again: records, checksums and locks."""

"""The structure of each picture format: all that lies around the samples."""

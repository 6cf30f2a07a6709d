"""A video's HDR metadata: what a source states, what an output measures, and how it is written."""

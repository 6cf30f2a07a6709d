"""The look: one 3D table, for hosts that cannot run the spatial stage."""

"""The classic windows, and the lines and grids that they are laid on."""

"""Tools for weights that hardware restricts to fixed steps, or to phases alone."""

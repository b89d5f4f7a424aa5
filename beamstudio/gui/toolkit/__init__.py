"""Pieces that any feature may use, and that know nothing of the window."""

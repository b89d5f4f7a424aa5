"""Synthesis as a cone program: the weights that are allowed, the rules, and the exchange method."""

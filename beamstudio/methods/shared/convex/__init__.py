"""Synthesis as a cone program: the allowed weights, the constraints, and the exchange method."""

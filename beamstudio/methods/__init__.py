"""Synthesis methods, one to a module, and their registry. Their helpers are in `shared`."""

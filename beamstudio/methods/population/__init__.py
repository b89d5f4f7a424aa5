"""Population methods, one to a module. Their helpers are in `shared`."""

"""Each port's far field in any direction, and the building of it from an array."""

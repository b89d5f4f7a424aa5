"""The polar, cut, 3D and u-v views of the pattern."""

"""The kinds of element: one class to a file, with its pattern and its geometry."""

"""One folder or module for each feature, with its widgets and its `install(bench)`."""

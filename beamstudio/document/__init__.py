"""The open project and its undo history, with no Qt: the window only observes them."""

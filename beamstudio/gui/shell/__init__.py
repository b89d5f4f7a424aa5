"""The main window, and the services that it gives to features."""

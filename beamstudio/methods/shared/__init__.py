"""What several methods use. There is no method in here."""

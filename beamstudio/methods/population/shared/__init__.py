"""What the population methods share: scoring, ranking, and common update steps."""

"""Boolean circuits, their decision diagrams and their cut sets."""

"""Events, gates, event trees, groups and links."""

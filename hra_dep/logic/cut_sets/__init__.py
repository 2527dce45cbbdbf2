"""Minimal cut sets as a zero-suppressed diagram: found, split, counted and summed unlisted."""

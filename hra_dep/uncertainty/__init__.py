"""Uncertain numbers and their arithmetic."""

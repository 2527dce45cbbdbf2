"""The local page. The browser keeps the analyst's work, and the server only computes."""

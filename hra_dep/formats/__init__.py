"""One module per file format. Only this layer knows about files."""

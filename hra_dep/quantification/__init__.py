"""One module per method of quantifying a model."""

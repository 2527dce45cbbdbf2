"""The public functions: each reads its inputs, runs one analysis and returns a frozen result."""

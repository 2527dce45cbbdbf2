"""One module per method. Each has `solve(case: Case) -> Solution`."""

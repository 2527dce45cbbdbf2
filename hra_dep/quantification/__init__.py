"""From a model to numbers: rewrite it over independent variables, compile, and apply a method."""

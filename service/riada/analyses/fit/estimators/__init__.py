"""From a problem to its `Estimate`: one module a method."""

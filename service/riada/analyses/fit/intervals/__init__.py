"""From an estimate to its `Spread`: one module an interval method."""

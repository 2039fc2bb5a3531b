"""Method `bayes`, for one family or an average of several."""

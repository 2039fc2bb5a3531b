"""A region whose sites each keep their own curve, and borrow as far as they are alike."""

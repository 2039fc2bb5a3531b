"""What history would be worth."""

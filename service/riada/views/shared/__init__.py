"""What several views draw and write with."""

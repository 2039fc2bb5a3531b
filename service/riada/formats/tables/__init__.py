"""Tables of any origin: finding the heading, choosing the columns, reading the rows."""

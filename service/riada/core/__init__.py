"""What every other package is built from: errors, schemas, notices and titles."""

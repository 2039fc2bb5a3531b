"""SQLAlchemy tables and queries, the same for every database."""

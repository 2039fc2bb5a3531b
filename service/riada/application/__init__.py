"""What a route or a command does: find or compute, accept a job, import, export."""

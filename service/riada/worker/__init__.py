"""The process pools, and durable jobs."""

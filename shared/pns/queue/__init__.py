"""What producer and worker agree on: Celery settings, messages and the ledger."""

"""The Celery app and its task."""

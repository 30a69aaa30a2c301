"""File formats: bytes to problems and back."""

"""What the readers and writers share: decoding, numbers, limits and places in a file."""

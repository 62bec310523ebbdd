"""Slip models, and files of sea-floor displacement."""

"""The wheels of a planetary train."""

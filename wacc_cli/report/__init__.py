"""Results for people and for scripts: tables described once, and a writer for each format."""

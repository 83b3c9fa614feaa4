"""What any editor needs to use the engine in a child process. Standard library only."""

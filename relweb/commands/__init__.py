"""The code behind each command. It imports Django only once it needs the database."""

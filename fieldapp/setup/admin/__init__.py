"""The server’s administrators: first start, signing in, and creating incidents."""

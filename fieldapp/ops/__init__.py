"""Running the server and keeping its data safe."""

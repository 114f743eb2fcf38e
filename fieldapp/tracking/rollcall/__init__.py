"""Roll call: staff ask, each leader answers with a head count, and staff see who has not."""

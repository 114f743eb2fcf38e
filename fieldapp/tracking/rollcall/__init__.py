"""Roll call: staff ask, each leader answers with a head count, and the desk sees who has not."""

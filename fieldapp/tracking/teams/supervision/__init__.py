"""Who supervises whom, and the supervisor’s page of their people."""

"""What workers tell each other, and the transports that carry it: threads, processes and a cluster."""

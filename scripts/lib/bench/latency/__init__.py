"""`scripts/bench latency`: the time from the start of a frame to the screen, on the simulated GPU."""

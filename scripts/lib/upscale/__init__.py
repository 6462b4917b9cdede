"""What scripts/upscale-bench runs."""

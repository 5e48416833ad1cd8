"""In-silico spikes: a spike-in study made from replicate runs and their own signal."""

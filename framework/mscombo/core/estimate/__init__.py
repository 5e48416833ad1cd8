"""The shared estimator: what the data says about itself, for every module alike."""

"""FeatureList and FeatureMatrix XML, and the safe way to stream any XML."""

"""The data types, the estimators and what every other layer shares."""

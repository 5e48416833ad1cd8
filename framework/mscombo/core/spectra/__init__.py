"""What is measured in raw scans. It takes arrays, and knows no data type."""

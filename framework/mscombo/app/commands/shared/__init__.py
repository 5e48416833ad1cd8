"""What several commands share: the way to declare options, common options, and output."""

"""What people call: the functions that write folders, the command line and Galaxy."""

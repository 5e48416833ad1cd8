"""What matrix does this workflow make of my study?"""

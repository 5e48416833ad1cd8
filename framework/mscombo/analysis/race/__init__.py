"""Which workflow is the best?"""

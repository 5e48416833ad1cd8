"""Computing results. Each subpackage answers one question of a user, and writes no folder."""

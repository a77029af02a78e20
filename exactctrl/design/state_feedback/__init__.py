"""State feedback `u = -K x`: pole placement, deadbeat control, fixed-terminal LQ and the type-1 servo."""

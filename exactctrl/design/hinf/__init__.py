"""H-infinity design: solved numerically, proved exactly. Floating point proposes, and never decides."""

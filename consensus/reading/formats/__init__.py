"""What surrounds the trees in NEXUS, TNT and XML."""

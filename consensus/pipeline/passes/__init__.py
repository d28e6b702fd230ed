"""The paper's stages as passes over pieces. ``catalogue.passes`` says what each one needs."""

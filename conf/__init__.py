"""The Hydra config groups. They are a package so that the wheel carries them."""

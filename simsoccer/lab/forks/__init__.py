"""`fork`: what if? Many futures of one moment, with the old code and with new."""

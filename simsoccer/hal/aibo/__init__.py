"""Sony's Aibo, through the TekkotsuMon services of Tekkotsu 4.0."""

"""What a SCED is: its inputs, and the convex program that is built from them."""

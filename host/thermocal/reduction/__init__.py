"""What the specifications' reductions share. Nothing here names one of them."""

"""Terms on the heap: unifying, copying and collecting them."""

"""What needs no field: the pattern of a sparse matrix, and integers from their images modulo primes."""

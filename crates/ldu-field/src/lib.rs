//! Vectorised linear algebra modulo word-size primes; an internal part of ldu.

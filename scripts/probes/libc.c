/* Needs the headers of the compiler and of the C library, and links against the latter. */
#include <stddef.h>
#include <stdio.h>

int main(void) { return fflush(NULL); }

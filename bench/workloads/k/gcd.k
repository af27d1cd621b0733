// Arithmetic and branches: reads a number of pairs and sums their greatest common divisors.
%include "std.k"

entry() : void
{
    seed := 1u, sum := 0u;
    for (pairs := read_int(); pairs > 0; pairs--) {
        seed = seed * 69069 + 1;
        a := (seed >> 8) + 1;
        seed = seed * 69069 + 1;
        b := (seed >> 8) + 1;
        while (b != 0) {
            rest := a % b;
            a = b;
            b = rest;
        }
        sum += a;
    }
    print_uint(sum & 0x7fffffff);
    print_char('\n');
}

// Memory: reads a number of rounds and sums the count of primes below 500000 over them.
%include "std.k"

const LIMIT := 500000u;
composite : u32[LIMIT];

entry() : void
{
    count := 0u;
    for (rounds := read_int(); rounds > 0; rounds--) {
        for (i := 0u; i < LIMIT; i++) composite[i] = 0;
        for (i := 2u; i < LIMIT; i++) {
            if (composite[i]) continue;
            count++;
            for (j := i + i; j < LIMIT; j += i) composite[j] = 1;
        }
    }
    print_uint(count);
    print_char('\n');
}

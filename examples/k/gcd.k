// A function, a loop and input: prints the greatest common divisor of two numbers.
%include "std.k"

gcd(a : u32, b : u32) : u32
{
    while (b != 0) {
        rest := a % b;
        a = b;
        b = rest;
    }
    return a;
}

entry() : void
{
    print_uint(gcd(read_int(), read_int()));
    print_char('\n');
}

// Calls: reads n and prints the nth Fibonacci number, by double recursion.
%include "std.k"

fib(n : u32) : u32
{
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

entry() : void
{
    print_uint(fib(read_int()));
    print_char('\n');
}

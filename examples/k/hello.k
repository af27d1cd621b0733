// The smallest useful program: it starts at `entry`, and prints with std.k.
%include "std.k"

entry() : void
{
    print_string("Hello, world!\n");
}

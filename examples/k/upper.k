// A kasm block reaches a service that std.k lacks: copies its input in capitals.
%include "std.k"

// The next byte, or -1 at the end. A block that ends a function leaves the result in $t0.
read_char() : s32
{
    kasm {
        li   $v0, 3
        sys
        copy $t0, $a0
    }
}

entry() : void
{
    for (c := read_char(); c >= 0; c = read_char()) print_char(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

// comptime and inline: the compiler works out the table of CRC-32, so the program only looks things up.
%include "std.k"

struct table { entries : u32[256]; };

make_table() : struct table
{
    table : struct table;
    for (byte := 0u; byte < 256; byte++) {
        rest := byte;
        for (bit := 0; bit < 8; bit++) rest = rest & 1 ? 0xedb88320 ^ rest >> 1 : rest >> 1;
        table.entries[byte] = rest;
    }
    return table;
}

const TABLE := comptime make_table();

inline add_byte(crc : u32, byte : u8) : u32
{
    return TABLE.entries[(u8)(crc ^ byte)] ^ crc >> 8;
}

crc32(text : u8*) : u32
{
    crc := ~0u;
    while (@text) crc = add_byte(crc, @text++);
    return ~crc;
}

entry() : void
{
    print_uint(crc32("123456789"));
    print_string(" at run time\n");
    print_uint(comptime crc32("123456789"));
    print_string(" while compiling\n");
}

// K's standard library. The small functions are inline, so that a fault in one names its caller's line.

inline print_int(value : s32) : void { __system(2, value); }
inline print_char(value : u8) : void { __system(4, value); }
inline print_string(text : u8*) : void { __system(6, text); }
inline read_int() : s32 { return __system(1, 0); }
inline alloc(size : u32) : void* { return __system(7, size); }
inline free(block : void*) : void { __system(8, block); }

print_uint(value : u32) : void
{
    if (value >= 10) print_int(value / 10);
    print_int(value % 10);
}

// A number of millionths in base 1000, lowest digit first. The largest f64 needs 105 digits.
struct __decimal { used : s32; digits : u32[106]; };
union __f64_bits { value : f64; words : u32[2]; };

// number = number * 2^shift + carry, for a shift of at most 21.
__decimal_scale(number : struct __decimal*, shift : s32, carry : u32) : void
{
    for (i := 0; i < number->used || carry; i++) {
        if (i == number->used) number->used++;
        carry += number->digits[i] << shift;
        number->digits[i] = carry % 1000;
        carry /= 1000;
    }
}

// Divides by 2^shift, and returns the remainder.
__decimal_halve(number : struct __decimal*, shift : s32) : u32
{
    rest := 0u;
    for (i := number->used - 1; i >= 0; i--) {
        rest = rest * 1000 + number->digits[i];
        number->digits[i] = rest >> shift;
        rest &= (1 << shift) - 1;
    }
    return rest;
}

__decimal_print(number : struct __decimal*) : void
{
    top := number->used - 1;
    while (top > 2 && !number->digits[top]) top--;
    if (top < 2) top = 2;
    print_int(number->digits[top]);
    for (i := top - 1; i >= 0; i--) {
        digit := number->digits[i];
        if (i == 1) print_char('.');
        if (digit < 100) print_char('0');
        if (digit < 10) print_char('0');
        print_int(digit);
    }
}

print_f64(value : f64) : void
{
    bits : union __f64_bits = { value };
    low := bits.words[0];
    high := bits.words[1] & 0xfffff;
    exponent : s32 = bits.words[1] >> 20 & 0x7ff;
    if (exponent == 0x7ff && high | low) return print_string("nan");
    if (bits.words[1] >> 31) print_char('-');
    if (exponent == 0x7ff) return print_string("inf");
    if (exponent) high |= 0x100000; else exponent = 1;

    number : struct __decimal;
    __decimal_scale(&number, 0, high);
    __decimal_scale(&number, 16, low >> 16);
    __decimal_scale(&number, 16, low & 0xffff);
    for (i := number.used + 1; i >= 0; i--) number.digits[i] = i < 2 ? 0 : number.digits[i - 2];
    number.used += 2;

    // One bit more than is printed decides the rounding.
    shift := exponent - 1075 + 1;
    lost := 0u;
    for (; shift > 0; shift -= 16) __decimal_scale(&number, shift < 16 ? shift : 16, 0);
    for (shift = 1075 - 1 - exponent; shift > 0; shift -= 16) lost |= __decimal_halve(&number, shift < 16 ? shift : 16);
    if (__decimal_halve(&number, 1) && (lost || number.digits[0] & 1)) __decimal_scale(&number, 0, 1);
    __decimal_print(&number);
}

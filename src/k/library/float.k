// IEEE 754 arithmetic, rounding to nearest with ties to even. An f64 comes in as two words, the low one first.
// f32 arithmetic is done in f64 and rounded again, which is exact for + - * and /.

const SIGN := 0x80000000;
const INFINITY := 0x7ff00000u;
const HIDDEN := 0x100000u;

inline nan() : f64 { return __f64_of(0, 0x7ff80000); }

// These take a high word without its sign.
inline is_nan(low : u32, high : u32) : s32 { return (high | low != 0) > INFINITY; }
inline exponent_of(high : u32) : s32 { return high < HIDDEN ? 1 : high >> 20; }
inline fraction_of(high : u32) : u32 { return high < HIDDEN ? high : high & HIDDEN - 1 | HIDDEN; }

// The two words of a pair that is shifted right by 1 or more. The lowest bit is set if any set bit fell out.
inline shifted_high(high : u32, count : s32) : u32 { return count < 32 ? high >> count : 0; }
inline shifted_low(low : u32, high : u32, count : s32) : u32
{
    if (count < 32) return high << 32 - count | low >> count | low << 32 - count != 0;
    if (count < 64) return high >> count | (high << 63 - count << 1 | low) != 0;
    return (high | low) != 0;
}

// The f64 nearest to high:low * 2^(exponent - 1023 - 62).
__f64_round(low : u32, high : u32, exponent : s32, sign : u32) : f64
{
    if (!(high | low)) return __f64_of(0, sign);
    for (; high < 0x800000; exponent -= 8) { high = high << 8 | low >> 24; low <<= 8; }
    for (; high < 0x40000000; exponent--) { high = high << 1 | low >> 31; low <<= 1; }
    if (high >> 31) { low = high << 31 | low >> 1 | low & 1; high >>= 1; exponent++; }
    if (exponent >= 0x7ff) return __f64_of(0, sign | INFINITY);
    if (exponent < 1) {
        low = shifted_low(low, high, 1 - exponent);
        high = shifted_high(high, 1 - exponent);
        exponent = 1;
    }
    rest := low & 0x3ff;
    low = high << 22 | low >> 10;
    // The leading bit adds one to the exponent, and so does a carry out of the fraction.
    high = (high >> 10) + (exponent - 1 << 20);
    if (rest + (low & 1) > 0x200 && !++low) high++;
    return __f64_of(low, sign | high);
}

__f64_add(a_low : u32, a_high : u32, b_low : u32, b_high : u32) : f64
{
    if (a_high << 1 < b_high << 1 || a_high << 1 == b_high << 1 && a_low < b_low) {
        low := a_low, high := a_high;
        a_low = b_low; a_high = b_high;
        b_low = low; b_high = high;
    }
    sign := a_high & SIGN;
    subtracts := (a_high ^ b_high) >> 31;
    a_high = a_high << 1 >> 1;
    b_high = b_high << 1 >> 1;
    if (a_high >= INFINITY) {
        if (is_nan(a_low, a_high) || subtracts && b_high == INFINITY) return nan();
        return __f64_of(0, sign | INFINITY);
    }
    exponent := exponent_of(a_high);
    gap := exponent - exponent_of(b_high);
    a_high = fraction_of(a_high) << 10 | a_low >> 22; a_low <<= 10;
    b_high = fraction_of(b_high) << 10 | b_low >> 22; b_low <<= 10;
    if (gap) {
        b_low = shifted_low(b_low, b_high, gap);
        b_high = shifted_high(b_high, gap);
    }
    if (subtracts) {
        a_high -= b_high + (a_low < b_low);
        a_low -= b_low;
        if (!(a_high | a_low)) sign = 0;
    } else {
        a_low += b_low;
        a_high += b_high + (a_low < b_low);
    }
    return __f64_round(a_low, a_high, exponent, sign);
}

__f64_multiply(a_low : u32, a_high : u32, b_low : u32, b_high : u32) : f64
{
    sign := (a_high ^ b_high) & SIGN;
    a_high = a_high << 1 >> 1;
    b_high = b_high << 1 >> 1;
    has_zero := !(a_high | a_low) | !(b_high | b_low);
    if (a_high >= INFINITY || b_high >= INFINITY) {
        if (has_zero || is_nan(a_low, a_high) || is_nan(b_low, b_high)) return nan();
        return __f64_of(0, sign | INFINITY);
    }
    if (has_zero) return __f64_of(0, sign);
    exponent := exponent_of(a_high) + exponent_of(b_high) - 1023;
    for (a_high = fraction_of(a_high); a_high < HIDDEN; exponent--) { a_high = a_high << 1 | a_low >> 31; a_low <<= 1; }
    for (b_high = fraction_of(b_high); b_high < HIDDEN; exponent--) { b_high = b_high << 1 | b_low >> 31; b_low <<= 1; }
    a_high = a_high << 11 | a_low >> 21; a_low <<= 11;
    b_high = b_high << 11 | b_low >> 21; b_low <<= 11;

    // The product has four words. Of the lower two, only whether they are zero counts.
    second := __multiply_high(a_low, b_low);
    part := a_high * b_low;
    second += part;
    low := __multiply_high(a_high, b_low) + (second < part);
    part = a_low * b_high;
    second += part;
    part = __multiply_high(a_low, b_high) + (second < part);
    low += part;
    high := __multiply_high(a_high, b_high) + (low < part);
    part = a_high * b_high;
    low += part;
    return __f64_round(low | (second | a_low * b_low) != 0, high + (low < part), exponent, sign);
}

__f64_divide(a_low : u32, a_high : u32, b_low : u32, b_high : u32) : f64
{
    sign := (a_high ^ b_high) & SIGN;
    a_high = a_high << 1 >> 1;
    b_high = b_high << 1 >> 1;
    if (is_nan(a_low, a_high) || is_nan(b_low, b_high)) return nan();
    if (a_high == INFINITY) return b_high == INFINITY ? nan() : __f64_of(0, sign | INFINITY);
    if (!(b_high | b_low)) return a_high | a_low ? __f64_of(0, sign | INFINITY) : nan();
    if (b_high == INFINITY || !(a_high | a_low)) return __f64_of(0, sign);
    exponent := exponent_of(a_high) - exponent_of(b_high) + 1023;
    for (a_high = fraction_of(a_high); a_high < HIDDEN; exponent--) { a_high = a_high << 1 | a_low >> 31; a_low <<= 1; }
    for (b_high = fraction_of(b_high); b_high < HIDDEN; exponent++) { b_high = b_high << 1 | b_low >> 31; b_low <<= 1; }

    // Long division with digits of 11 bits. A guess from the high words is at most one too small.
    low := 0u, high := 0u;
    for (left := 6; left; left--) {
        digit := a_high / (b_high + 1);
        part := digit * b_low;
        a_high -= digit * b_high + __multiply_high(digit, b_low) + (a_low < part);
        a_low -= part;
        if (a_high > b_high || a_high == b_high && a_low >= b_low) {
            a_high -= b_high + (a_low < b_low);
            a_low -= b_low;
            digit++;
        }
        high = high << 11 | low >> 21; low = low << 11 | digit;
        a_high = a_high << 11 | a_low >> 21; a_low <<= 11;
    }
    return __f64_round(low << 7 | (a_high | a_low) != 0, high << 7 | low >> 25, exponent, sign);
}

// -1 for less, 0 for equal, and 1 for greater or unordered.
__f64_compare(a_low : u32, a_high : u32, b_low : u32, b_high : u32) : s32
{
    if (is_nan(a_low, a_high << 1 >> 1) || is_nan(b_low, b_high << 1 >> 1)) return 1;
    if (a_high == b_high && a_low == b_low || !((a_high | b_high) << 1 | a_low | b_low)) return 0;
    if ((a_high ^ b_high) >> 31) return a_high >> 31 ? -1 : 1;
    is_smaller := a_high == b_high ? a_low < b_low : a_high < b_high;
    return is_smaller ^ a_high >> 31 ? -1 : 1;
}

__f64_from_u32(value : u32) : f64 { return __f64_round(0, value, 1023 + 30, 0); }
__f64_from_s32(value : s32) : f64 { return __f64_round(0, value < 0 ? -value : value, 1023 + 30, value & SIGN); }

__f64_to_u32(low : u32, high : u32) : u32
{
    if (high < 0x3ff00000 || is_nan(low, high)) return 0;
    if (high >= 0x41f00000) return 0xffffffff;
    return (SIGN | high << 11 | low >> 21) >> 1023 + 31 - (high >> 20);
}

__f64_to_s32(low : u32, high : u32) : s32
{
    size := __f64_to_u32(low, high << 1 >> 1);
    if (high >> 31) return size >> 31 ? SIGN : -size;
    return size >> 31 ? SIGN - 1 : size;
}

__f64_from_f32(bits : u32) : f64
{
    exponent : s32 = bits >> 23 & 0xff;
    fraction := bits << 9 >> 9;
    if (exponent == 0xff) return fraction ? nan() : __f64_of(0, bits & SIGN | INFINITY);
    if (!exponent) return __f64_round(0, fraction << 7, 1 - 127 + 1023, bits & SIGN);
    return __f64_of(bits << 29, bits & SIGN | exponent - 127 + 1023 << 20 | fraction >> 3);
}

__f64_to_f32(low : u32, high : u32) : u32
{
    sign := high & SIGN;
    high ^= sign;
    if (is_nan(low, high)) return 0x7fc00000;
    exponent := exponent_of(high) - 1023 + 127;
    if (exponent >= 0xff) return sign | 0x7f800000;
    fraction := fraction_of(high) << 10 | low >> 22 | low << 10 != 0;
    if (exponent < 1) {
        fraction = shifted_low(fraction, 0, 1 - exponent);
        exponent = 1;
    }
    return sign | (exponent - 1 << 23) + (fraction + 0x3f + (fraction >> 7 & 1) >> 7);
}

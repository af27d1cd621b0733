// Floats and records passed by value: follows a planet once round its sun, on a machine with no floating point.
%include "std.k"

struct vector { x : f64; y : f64; };

const STEPS := 1000;
const YEAR := 2 * 3.141592653589793;

square_root(x : f64) : f64
{
    guess := (x + 1) / 2;
    for (better := (guess + x / guess) / 2; better < guess; better = (guess + x / guess) / 2) guess = better;
    return guess;
}

moved(from : struct vector, direction : struct vector, amount : f64) : struct vector
{
    from.x += direction.x * amount;
    from.y += direction.y * amount;
    return from;
}

entry() : void
{
    const tick := YEAR / STEPS;
    place : struct vector = { 1, 0 };
    speed : struct vector = { 0, 1 };
    for (step := 1; step <= STEPS; step++) {
        place = moved(place, speed, tick / 2);
        squared := place.x * place.x + place.y * place.y;
        speed = moved(speed, place, -tick / (squared * square_root(squared)));
        place = moved(place, speed, tick / 2);
        if (step % (STEPS / 4) != 0) continue;
        print_f64(place.x);
        print_char(' ');
        print_f64(place.y);
        print_char('\n');
    }
}

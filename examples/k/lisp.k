// An interpreter for a small Lisp, with closures, tail calls and a garbage collector.
// It prints the value of each form of its input. Try `orrery run examples/k/lisp.k < examples/k/queens.lisp`.
%include "std.k"

enum kind : u8 { FREE, NUMBER, SYMBOL, PAIR, CLOSURE, PRIMITIVE };

// The symbols that the interpreter knows: first the special forms, then the primitives.
enum word : u8 {
    QUOTE, IF, DEFINE, LAMBDA,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, LESS, EQUAL, CONS, CAR, CDR, IS_NULL, LIST,
    OTHER,
};

const SPELLINGS : u8*[OTHER] = {
    "quote", "if", "define", "lambda",
    "+", "-", "*", "/", "<", "=", "cons", "car", "cdr", "null?", "list",
};

// A closure is a pair too: of its lambda's parameters and body, and of its environment.
struct pair { head : struct cell*; tail : struct cell*; };
struct symbol { name : u8*; value : struct cell*; };
union content { number : s32; pair : struct pair; symbol : struct symbol; };

// The empty list, which also means false, is nullptr.
struct cell { kind : enum kind; word : enum word; is_marked : u8; is_defined : u8; as : union content; };

// ---- The machine

read_char() : s32
{
    kasm {
        li   $v0, 3
        sys
        copy $t0, $a0
    }
}

exit(status : s32) : void
{
    kasm {
        li   $v0, 0
        sys
    }
}

fail(message : u8*, culprit : struct cell*) : void
{
    print_string("error: ");
    print_string(message);
    if (culprit) {
        print_string(": ");
        print(culprit);
    }
    print_char('\n');
    exit(1);
}

// ---- Memory

const CELLS := 200000;
cells : struct cell[CELLS];
cells_touched : s32;
free_cells : struct cell*;
symbols : struct cell*;

// What eval is in the middle of, so that the collector keeps it.
const MOST_ROOTS := 30000;
roots : struct cell**[MOST_ROOTS];
root_count : s32;

inline car(pair : struct cell*) : struct cell* { return pair->as.pair.head; }
inline cdr(pair : struct cell*) : struct cell* { return pair->as.pair.tail; }
inline is(cell : struct cell*, kind : enum kind) : s32 { return cell && cell->kind == kind; }

protect(variable : struct cell**) : void
{
    if (root_count == MOST_ROOTS) fail("the recursion is too deep", nullptr);
    roots[root_count++] = variable;
}

mark(cell : struct cell*) : void
{
    while (cell && !cell->is_marked) {
        cell->is_marked = true;
        switch (cell->kind) {
        case PAIR:
        case CLOSURE:
            mark(car(cell));
            cell = cdr(cell);
            break;
        case SYMBOL:
            cell = cell->as.symbol.value;
            break;
        }
    }
}

collect() : void
{
    mark(symbols);
    for (i := 0; i < root_count; i++) mark(@roots[i]);
    for (cell := cells; cell < cells + CELLS; cell++) {
        if (!cell->is_marked) {
            cell->kind = FREE;
            cell->as.pair.tail = free_cells;
            free_cells = cell;
        }
        cell->is_marked = false;
    }
}

// The parts of the new cell survive a collection.
make(kind : enum kind, head : struct cell*, tail : struct cell*) : struct cell*
{
    if (!free_cells && cells_touched < CELLS) free_cells = &cells[cells_touched++];
    if (!free_cells) {
        mark(head);
        mark(tail);
        collect();
        if (!free_cells) fail("out of memory", nullptr);
    }
    cell := free_cells;
    free_cells = cdr(cell);
    fresh : struct cell = { kind, OTHER };
    fresh.as.pair.head = head;
    fresh.as.pair.tail = tail;
    @cell = fresh;
    return cell;
}

inline cons(head : struct cell*, tail : struct cell*) : struct cell* { return make(PAIR, head, tail); }

number(value : s32) : struct cell*
{
    cell := make(NUMBER, nullptr, nullptr);
    cell->as.number = value;
    return cell;
}

is_same_text(a : u8*, b : u8*) : s32
{
    while (@a && @a == @b) a++, b++;
    return @a == @b;
}

intern(name : u8*) : struct cell*
{
    static names : u8[20000];
    static used : u32;
    for (rest := symbols; rest; rest = cdr(rest)) {
        if (is_same_text(car(rest)->as.symbol.name, name)) return car(rest);
    }
    symbol := make(SYMBOL, nullptr, nullptr);
    symbol->as.symbol.name = names + used;
    do {
        if (used == sizeof names) fail("too many symbols", nullptr);
    } while (names[used++] = @name++);
    symbols = cons(symbol, symbols);
    return symbol;
}

define(symbol : struct cell*, value : struct cell*) : void
{
    if (!is(symbol, SYMBOL)) fail("only a symbol can be defined", symbol);
    symbol->as.symbol.value = value;
    symbol->is_defined = true;
}

// ---- Reading and printing

ahead : s32 = ' ';

// Skips blanks and comments, and gives the byte that follows them.
peek() : s32
{
    while (ahead >= 0 && (ahead <= ' ' || ahead == ';')) {
        if (ahead == ';') while (ahead >= 0 && ahead != '\n') ahead = read_char();
        else ahead = read_char();
    }
    return ahead;
}

read_atom() : struct cell*
{
    text : u8[64];
    for (length := 0; ahead > ' ' && ahead != '(' && ahead != ')' && ahead != ';'; ahead = read_char()) {
        if (length == sizeof text - 1) fail("a word is too long", nullptr);
        text[length++] = ahead;
    }
    digits := text + (text[0] == '-');
    value := 0;
    if (!@digits) return intern(text);
    for (; @digits; digits++) {
        if (@digits < '0' || @digits > '9') return intern(text);
        value = value * 10 + @digits - '0';
    }
    return number(text[0] == '-' ? -value : value);
}

read_list() : struct cell*
{
    list : struct cell*;
    protect(&list);
    for (end := &list; peek() != ')'; end = &(@end)->as.pair.tail) @end = cons(read(), nullptr);
    ahead = read_char();
    root_count--;
    return list;
}

read() : struct cell*
{
    first := peek();
    if (first < 0) fail("the input ends inside a form", nullptr);
    if (first == ')') fail("a ) closes nothing", nullptr);
    if (first != '(' && first != '\'') return read_atom();
    ahead = read_char();
    return first == '(' ? read_list() : cons(intern("quote"), cons(read(), nullptr));
}

print(cell : struct cell*) : void
{
    if (!cell) return print_string("()");
    if (cell->kind == NUMBER) return print_int(cell->as.number);
    if (cell->kind == SYMBOL) return print_string(cell->as.symbol.name);
    if (cell->kind != PAIR) return print_string("<function>");
    for (opening := '('; is(cell, PAIR); cell = cdr(cell), opening = ' ') {
        print_char(opening);
        print(car(cell));
    }
    if (cell) {
        print_string(" . ");
        print(cell);
    }
    print_char(')');
}

// ---- Evaluating

item(list : struct cell*, index : s32) : struct cell*
{
    rest := list;
    for (; index > 0 && is(rest, PAIR); index--) rest = cdr(rest);
    if (!is(rest, PAIR)) fail("too few parts", list);
    return car(rest);
}

item_of_kind(list : struct cell*, index : s32, kind : enum kind) : struct cell*
{
    found := item(list, index);
    if (!is(found, kind)) fail(kind == PAIR ? "a pair is needed" : "a number is needed", list);
    return found;
}

apply_primitive(word : enum word, arguments : struct cell*) : struct cell*
{
    switch (word) {
    case CONS: return cons(item(arguments, 0), item(arguments, 1));
    case CAR: return car(item_of_kind(arguments, 0, PAIR));
    case CDR: return cdr(item_of_kind(arguments, 0, PAIR));
    case IS_NULL: return item(arguments, 0) ? nullptr : number(1);
    case LIST: return arguments;
    }
    a := item_of_kind(arguments, 0, NUMBER)->as.number;
    b := item_of_kind(arguments, 1, NUMBER)->as.number;
    switch (word) {
    case ADD: return number(a + b);
    case SUBTRACT: return number(a - b);
    case MULTIPLY: return number(a * b);
    case LESS: return a < b ? number(1) : nullptr;
    case EQUAL: return a == b ? number(1) : nullptr;
    }
    if (b == 0) fail("division by zero", nullptr);
    return number(a / b);
}

// An environment is a list of frames, and a frame is a pair of names and values.
look_up(symbol : struct cell*, environment : struct cell*) : struct cell*
{
    for (; environment; environment = cdr(environment)) {
        names := car(car(environment)), values := cdr(car(environment));
        for (; is(names, PAIR); names = cdr(names), values = cdr(values)) {
            if (!values) fail("no argument is given for", car(names));
            if (car(names) == symbol) return car(values);
        }
    }
    if (!symbol->is_defined) fail("undefined symbol", symbol);
    return symbol->as.symbol.value;
}

eval(form : struct cell*, environment : struct cell*) : struct cell*
{
    if (is(form, SYMBOL)) return look_up(form, environment);
    if (!is(form, PAIR)) return form;

    values : struct cell*, result : struct cell*;
    protect(&form);
    protect(&environment);
    protect(&values);
    // A call in tail position goes round again, and takes no more stack.
    while (is(form, PAIR)) {
        switch (is(car(form), SYMBOL) ? car(form)->word : OTHER) {
        case QUOTE:
            result = item(form, 1);
            goto done;
        case IF:
            form = item(form, eval(item(form, 1), environment) ? 2 : 3);
            continue;
        case DEFINE:
            result = item(form, 1);
            define(result, eval(item(form, 2), environment));
            goto done;
        case LAMBDA:
            result = make(CLOSURE, cdr(form), environment);
            goto done;
        }
        values = nullptr;
        for (rest := form, end := &values; is(rest, PAIR); rest = cdr(rest), end = &(@end)->as.pair.tail) {
            @end = cons(eval(car(rest), environment), nullptr);
        }
        function := car(values);
        if (is(function, PRIMITIVE)) {
            result = apply_primitive(function->word, cdr(values));
            goto done;
        }
        if (!is(function, CLOSURE)) fail("not a function", car(form));
        environment = cons(cons(item(car(function), 0), cdr(values)), cdr(function));
        form = item(car(function), 1);
    }
    result = eval(form, environment);
done:
    root_count -= 3;
    return result;
}

entry() : void
{
    for (word := 0; word < OTHER; word++) {
        symbol := intern(SPELLINGS[word]);
        symbol->word = word;
        if (word < ADD) continue;
        define(symbol, make(PRIMITIVE, nullptr, nullptr));
        symbol->as.symbol.value->word = word;
    }
    while (peek() >= 0) {
        form := read();
        is_definition := is(form, PAIR) && car(form) == intern("define");
        value := eval(form, nullptr);
        if (is_definition) continue;
        print(value);
        print_char('\n');
    }
}

//! The functions of the library that cannot be written in `library.ml`.

use std::sync::Arc;

use super::text::{BYTES_PER_STEP, Format, Text};
use super::value::{Context, Evaluated, Halt, Primitive, Value, raised};
use crate::ocaml::literal;
use crate::term::script::Padding;
use crate::{Action, Fragment, Piece, Shape, Sort, Term};

macro_rules! primitives {
    ($($name:literal : $ty:expr => $run:expr;)+) => {
        &[$(Primitive { name: $name, ty: $ty, run: $run }),+]
    };
}

const ARITHMETIC: &str = "int -> int -> int";
const COMPARISON: &str = "'a -> 'a -> bool";

/// Each gets its context and as many arguments as its type has.
pub(crate) static PRIMITIVES: &[Primitive] = primitives! {
    "progSem": "prog -> unit" => |cx, it| run(cx, it);
    "run": "prog -> unit" => |cx, it| run(cx, it);
    "printProg": "prog -> unit" => |cx, it| print(cx, Sort::Program, it);
    "printExp": "exp -> unit" => |cx, it| print(cx, Sort::Expression, it);
    "printDcl": "int -> dcl -> unit" => |cx, it| print(cx, Sort::Declaration, it);
    "printStm": "int -> stm -> unit" => |cx, it| print(cx, Sort::Statement, it);
    "printCmd": "int -> cmd -> unit" => |cx, it| print(cx, Sort::Command, it);
    "toStringProg": "prog -> string" => |cx, it| render(cx, Sort::Program, it);
    "toStringExp": "exp -> string" => |cx, it| render(cx, Sort::Expression, it);
    "toStringDcl": "int -> dcl -> string" => |cx, it| render(cx, Sort::Declaration, it);
    "toStringStm": "int -> stm -> string" => |cx, it| render(cx, Sort::Statement, it);
    "toStringCmd": "int -> cmd -> string" => |cx, it| render(cx, Sort::Command, it);

    "print_string": "string -> unit" => |cx, it| joined(cx, it).and_then(|text| write(cx, text));
    "Printf.printf": "('a, unit) format -> 'a" => |cx, it| format(cx, it).and_then(|text| write(cx, text));
    "Printf.sprintf": "('a, string) format -> 'a" => |cx, it| format(cx, it).map(string);

    "raise": "exn -> 'a" => |cx, it| Err(Halt::Raised(cx.term(&it[0])?));
    "compare": "'a -> 'a -> int" => |cx, it| int(cx.compare(&it[0], &it[1])? as i64);
    "=": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_eq()));
    "<>": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_ne()));
    "<": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_lt()));
    ">": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_gt()));
    "<=": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_le()));
    ">=": COMPARISON => |cx, it| Ok(Value::truth(cx.compare(&it[0], &it[1])?.is_ge()));
    "==": COMPARISON => |cx, it| is_same(cx, &it[0], &it[1]).map(Value::truth);

    "+": ARITHMETIC => |_, it| int(it[0].int() + it[1].int());
    "-": ARITHMETIC => |_, it| int(it[0].int() - it[1].int());
    "*": ARITHMETIC => |_, it| int(it[0].int().wrapping_mul(it[1].int()));
    "/": ARITHMETIC => |_, it| int(it[0].int() / divisor(&it[1])?);
    "mod": ARITHMETIC => |_, it| int(it[0].int() % divisor(&it[1])?);
    "land": ARITHMETIC => |_, it| int(it[0].int() & it[1].int());
    "lor": ARITHMETIC => |_, it| int(it[0].int() | it[1].int());
    "lxor": ARITHMETIC => |_, it| int(it[0].int() ^ it[1].int());
    "lsl": ARITHMETIC => |_, it| int(it[0].int() << (it[1].int() & 63));
    "lsr": ARITHMETIC => |_, it| int((it[0].int() & i64::MAX) >> (it[1].int() & 63));
    "asr": ARITHMETIC => |_, it| int(it[0].int() >> (it[1].int() & 63));

    "@": "'a list -> 'a list -> 'a list" => |cx, it| {
        let items = Vec::from_iter(it[0].items());
        items.into_iter().try_rfold(it[1].clone(), |tail, head| cx.cons(head, tail))
    };
    "^": "string -> string -> string" => |cx, it| joined(cx, it).map(string);
    "int_of_string_opt": "string -> int option" => |cx, it| parse_integer(cx, &it[0]);
    "String.concat": "string -> string list -> string" => |cx, it| {
        let parts = Vec::from_iter(it[1].items().flat_map(|item| [it[0].clone(), item]).skip(1));
        joined(cx, &parts).map(string)
    };
    "String.length": "string -> int" => |cx, it| int(cx.bytes(&it[0])?.len() as i64);
    "String.get": "string -> int -> char" => |cx, it| {
        let byte = slice(cx.bytes(&it[0])?, it[1].int(), 1, "index out of bounds")?;
        Ok(character(byte[0]))
    };
    "String.sub": "string -> int -> int -> string" => |cx, it| {
        let part = slice(cx.bytes(&it[0])?, it[1].int(), it[2].int(), "String.sub / Bytes.sub")?;
        cx.budget.spend(part.len() / BYTES_PER_STEP)?;
        Ok(Value::Term(Term::string(part)))
    };
    "String.make": "int -> char -> string" => |cx, it| {
        let length = usize::try_from(it[0].int()).map_err(|_| invalid("Bytes.create"))?;
        cx.budget.spend(length / BYTES_PER_STEP)?;
        Ok(Value::Term(Term::string(vec![it[1].character(); length])))
    };
    "Char.code": "char -> int" => |_, it| int(it[0].character().into());
    "Char.chr": "int -> char" => |_, it| {
        u8::try_from(it[0].int()).map(character).map_err(|_| invalid("Char.chr"))
    };
};

fn int(value: i64) -> Evaluated {
    Ok(Value::Term(Term::int(literal::wrap(value))))
}

fn character(code: u8) -> Value {
    Value::Term(Term::verbatim(&literal::shown_character(code)))
}

fn invalid(message: &str) -> Halt {
    raised("Invalid_argument", message)
}

fn divisor(value: &Value) -> Result<i64, Halt> {
    let zero = || Halt::Raised(Term::new("Division_by_zero", []));
    Some(value.int()).filter(|&divisor| divisor != 0).ok_or_else(zero)
}

fn slice<'a>(bytes: &'a [u8], start: i64, length: i64, message: &str) -> Result<&'a [u8], Halt> {
    let range = usize::try_from(start).ok().zip(usize::try_from(length).ok());
    range
        .and_then(|(start, length)| bytes.get(start..)?.get(..length))
        .ok_or_else(|| invalid(message))
}

/// Physical equality: values that OCaml does not box are the same when they are equal.
fn is_same(context: &mut Context, a: &Value, b: &Value) -> Result<bool, Halt> {
    let is_boxed = matches!(a.shape(), Some(Shape::Str(_)))
        || a.split().map_or(a.shape().is_none(), |(_, parts)| !parts.is_empty());
    Ok(match (a, b) {
        _ if !is_boxed => context.compare(a, b)?.is_eq(),
        (Value::Term(a), Value::Term(b)) => std::ptr::eq(a.children(), b.children()),
        (Value::Block(a), Value::Block(b)) => Arc::ptr_eq(a, b),
        (Value::Function(a), Value::Function(b)) => Arc::ptr_eq(a, b),
        _ => false,
    })
}

fn parse_integer(context: &mut Context, string: &Value) -> Evaluated {
    let text = str::from_utf8(context.bytes(string)?).unwrap_or_default();
    context.budget.tick(text.len())?;
    let (is_negative, unsigned) =
        (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text));
    let (radix, digits) = match unsigned.get(..2) {
        Some("0x" | "0X") => (16, &unsigned[2..]),
        Some("0o" | "0O") => (8, &unsigned[2..]),
        Some("0b" | "0B") => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let is_number = digits.starts_with(|c: char| c.is_digit(radix))
        && digits.chars().all(|c| c.is_digit(radix) || c == '_');
    let value = literal::integer(unsigned)
        .filter(|&it| is_number && (it >= 0 || radix != 10 || is_negative));
    let value =
        value.map(|value| Term::int(literal::wrap(if is_negative { -value } else { value })));
    Ok(Value::Term(Term::new(if value.is_some() { "Some" } else { "None" }, value)))
}

fn push(context: &mut Context, text: &mut Text, string: &Value) -> Result<(), Halt> {
    context.budget.tick(1)?;
    Ok(match string {
        Value::Text(other) => text.append(other, context.budget),
        _ => text.push(context.bytes(string)?, context.budget),
    }?)
}

fn joined(context: &mut Context, strings: &[Value]) -> Result<Text, Halt> {
    let mut text = Text::default();
    strings.iter().try_for_each(|string| push(context, &mut text, string)).map(|()| text)
}

fn string(text: Text) -> Value {
    match &text.pieces[..] {
        [] => Value::Term(Term::string("")),
        [Piece::Literal(bytes)] => Value::Term(Term::string(bytes)),
        _ => Value::Text(Arc::new(text)),
    }
}

/// The first argument is the format, which the type checker has accepted.
fn format(context: &mut Context, arguments: &[Value]) -> Result<Text, Halt> {
    let format = Format::parse(context.bytes(&arguments[0])?).map_err(|it| invalid(&it))?;
    let mut text = Text::default();
    for ((before, conversion), value) in format.conversions.iter().zip(&arguments[1..]) {
        text.push(before, context.budget)?;
        context.budget.spend(conversion.room() / BYTES_PER_STEP)?;
        let bytes = match (conversion.letter, value) {
            (b's', Value::Text(rendered)) => {
                let start = text.pieces.len();
                text.append(rendered, context.budget)?;
                let (width, is_left_aligned) = (conversion.width, conversion.is_left_aligned());
                let padding = Padding { pieces: start..text.pieces.len(), width, is_left_aligned };
                text.paddings.extend((width > 0).then_some(padding));
                continue;
            }
            (b's', _) => conversion.padded(context.bytes(value)?),
            (b'S', _) => conversion.padded(quoted(context.bytes(value)?).as_bytes()),
            (b'c', _) => vec![value.character()],
            (b'C', _) => literal::shown_character(value.character()).into_bytes(),
            (b'b' | b'B', _) => conversion.padded(value.is_true().to_string().as_bytes()),
            _ => conversion.integer(value.int()),
        };
        text.push(&bytes, context.budget)?;
    }
    text.push(&format.end, context.budget)?;
    Ok(text)
}

fn quoted(bytes: &[u8]) -> String {
    let escaped = bytes.iter().map(|&byte| match byte {
        b'"' => "\\\"".to_owned(),
        b'\'' => "'".to_owned(),
        _ => literal::shown_character(byte).replace('\'', ""),
    });
    format!("\"{}\"", String::from_iter(escaped))
}

fn act(context: &mut Context, action: Action) -> Evaluated {
    // An action is kept, so it costs more than a step that leaves nothing.
    const STEPS: usize = 8;
    context.budget.spend(STEPS)?;
    context.actions.push(action);
    Ok(Value::unit())
}

fn write(context: &mut Context, text: Text) -> Evaluated {
    let index = context.actions.len();
    context.paddings.extend(text.paddings.into_iter().map(|padding| (index, padding)));
    act(context, Action::Write(text.pieces))
}

fn run(context: &mut Context, arguments: &[Value]) -> Evaluated {
    let program = context.term(&arguments[0])?;
    act(context, Action::Run(program))
}

/// The last argument is the term, and any other the indentation.
fn fragment(context: &mut Context, sort: Sort, arguments: &[Value]) -> Result<Fragment, Halt> {
    let term = context.term(&arguments[arguments.len() - 1])?;
    Ok(match sort {
        Sort::Program => Fragment::program(term),
        _ => Fragment { language: context.language, sort, indent: arguments[0].int(), term },
    })
}

fn print(context: &mut Context, sort: Sort, arguments: &[Value]) -> Evaluated {
    let fragment = fragment(context, sort, arguments)?;
    act(context, Action::Print(fragment))
}

fn render(context: &mut Context, sort: Sort, arguments: &[Value]) -> Evaluated {
    let fragment = fragment(context, sort, arguments)?;
    act(context, Action::Render(fragment.clone()))?;
    Ok(string(Text { pieces: vec![Piece::Rendered(fragment)], paddings: Vec::new() }))
}

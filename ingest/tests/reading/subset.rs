//! The OCaml that builds and runs terms, against the real toplevel.

use std::io::Write;
use std::process::{Command, Stdio};

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use small21_ingest::{Language, toplevel};

use super::*;

/// What the toplevel would write for `text`, which calls none of the interpreter's functions.
fn transcript(text: &str) -> String {
    let mut options = strict();
    options.echo = true;
    let mut output = Vec::new();
    for phrase in accepted(text, &options).0 {
        for action in &phrase.actions {
            let Action::Write(pieces) = action else { panic!("{action:?}") };
            output.extend(pieces_text(pieces).bytes());
        }
        let replies = phrase.replies.iter().map(|reply| match &reply.value {
            Shown::Value(value) => (reply.name.as_deref(), &*reply.type_text, Some(value)),
            other => panic!("{other:?}"),
        });
        output.extend(match &phrase.raises {
            Some(exception) => toplevel::exception_within(exception, phrase.print_limits),
            None => toplevel::replies_within(&Vec::from_iter(replies), phrase.print_limits),
        });
    }
    String::from_utf8_lossy(&output).into_owned()
}

#[test]
fn an_exception_ends_its_phrase_which_then_defines_nothing() {
    let text = "let a = 1;; let a = 2 let b = print_int a; 1 / 0 let c = print_int 3;; a;;";
    let expected = "val a : int = 1\n2Exception: Division_by_zero.\n- : int = 1\n";
    assert_eq!(transcript(text), expected);
    assert_eq!(
        transcript("\n (function 0 -> 1) 2"),
        "Exception: Match_failure (\"a.ml\", 2, 2).\n"
    );
}

#[test]
fn print_limits_last_until_they_are_set_again() {
    let text = "#print_length 3;; [1; 2; 3; 4];; #print_depth 0;; #print_length 9;; [1];;";
    assert_eq!(transcript(text), "- : int list = [1; 2; ...]\n- : int list = [...]\n");
}

#[test]
fn rendered_pieces_are_padded_once_they_are_known() {
    let text = r#"let e = toStringExp EE let () = printf "[%6s]%-3s|" (sprintf "%-3s." e) e"#;
    let (phrases, _) = accepted(text, &strict());
    let Action::Write(pieces) = &phrases[0].actions[1] else { panic!() };
    let mut rendered = Vec::from_iter(pieces.iter().map(|piece| match piece {
        Piece::Literal(bytes) => bytes.clone(),
        Piece::Rendered(_) => b"e".to_vec(),
    }));
    phrases[0].pad(1, &mut rendered);
    assert_eq!(rendered.concat(), b"[  e  .]e  |");
}

#[test]
fn lists_may_hold_functions_and_rendered_terms() {
    let text = r#"List.iter (fun (f, e) -> f e) [printExp, N 1];;
        print_string (String.concat ", " (List.map toStringExp [EE; N 2]))"#;
    assert_eq!(
        actions(text),
        ["print Small21 0 N 1", "render EE", "render N 2", "write <EE>, <N 2>"]
    );
}

#[test]
fn arithmetic_at_the_start_of_a_line_is_not_taken_for_a_margin() {
    let text = "10 mod 3;;\n9\n - List.length [1];;\n(\n12 / 4\n);;\nmatch 1 with _\n -> N 1;;";
    assert_eq!(replies(text), ["- : int = 1", "- : int = 8", "- : int = 3", "- : exp = N 1"]);
}

/// The forms of each type. A form starts with how tightly it binds, from 0 for `let` to 9 for an
/// atom. In it, `$` with a type's letter and a digit is a hole that takes forms that bind at least
/// so tightly, so that parentheses are left out wherever OCaml allows. The names `n`, `s`, `l`, `e`
/// and `b` are always defined, and forms shadow them.
const FORMS: [(char, &str); 6] = [
    (
        'i',
        "9n¦90¦93¦90x1F¦9max_int¦7- $i7¦5$i5 + $i6¦5$i5 - $i6¦6$i6 * $i7¦6$i6 / $i7¦6$i6 mod $i7¦6$i6 land $i7¦\
        6$i6 lxor $i7¦6$i7 lsl 2¦6$i7 lsr 1¦6$i7 asr 1¦5$i5 +: $i6¦6$i6 *: $i7¦4$i5 ^- $i4¦8abs $i9¦8min $i9 $i9¦8compare $e9 $e9¦\
        8compare $l9 $l9¦8List.length $l9¦8List.hd $l9¦8List.nth $l9 $i9¦8String.length $s9¦8int_of_string $s9¦\
        8List.fold_left (fun n k -> k - $i6) $i9 $l9¦8List.fold_right (fun k n -> k - $i6) $l9 $i9¦8fst ($i2, $s2)¦\
        8List.find (fun n -> $b0) $l9¦8List.assoc $s9 [$s2, $i2; \"a\", 1]¦8Char.code $s9.[$i0]¦8String.index $s9 'a'¦\
        8List.fold_left2 (fun n x y -> $i6 * x + y) 1 $l9 $l9¦8($u1; ( - )) $i9 $i9¦3$i3 |> ($u1; succ)¦4($u1; pred) @@ $i4¦\
        0let rec f k = if k = 0 then $i1 else g (k - 1) + 1 and g k = f k * 2 in f 2",
    ),
    (
        's',
        r#"9s¦9"a"¦9"-12"¦9" b,a\n"¦9{|"|}¦4$s5 ^ $s4¦8string_of_int $i9¦8string_of_bool $b9¦8String.sub $s9 $i9 1¦
        8String.concat $s9 (List.map string_of_int $l9)¦8String.concat "|" (String.split_on_char 'a' $s9)¦8String.trim $s9¦
        8String.uppercase_ascii $s9¦8String.capitalize_ascii $s9¦8String.escaped $s9¦8String.make ($i6 mod 3) 'x'¦
        8String.map (function 'a' .. 'c' -> '*' | c -> c) $s9¦8sprintf "%3d|%-4s|%b%%" $i9 $s9 $b9¦
        8sprintf "%+04d %x %.2d %S %c" $i9 $i9 $i9 $s9 'q'"#,
    ),
    (
        'l',
        "9l¦9[]¦9[$i1; $i1; 2]¦4$l5 @ $l4¦4$i5 :: $l5¦8List.rev $l9¦8List.tl $l9¦8List.map (fun n -> $i0) $l9¦\
        8List.mapi (fun n k -> k + $i6) $l9¦8List.rev_map (fun n -> $i0) $l9¦8List.filter (fun n -> $b0) $l9¦8List.init ($i6 mod 4) (fun n -> $i0)¦\
        8List.concat [$l1; $l1]¦8List.concat_map (fun n -> $l0) $l9¦8List.sort compare $l9¦8List.sort_uniq (fun x y -> compare y x) $l9¦\
        8List.filter_map (fun n -> if $b0 then Some $i9 else None) $l9¦8snd (List.partition (fun n -> $b0) $l9)¦\
        8List.map2 (fun n k -> k + $i6) $l9 $l9¦8snd (List.split (List.combine $l9 $l9))¦8List.filteri (fun n _ -> $b0) $l9",
    ),
    (
        'e',
        "9e¦9EE¦8N $i9¦8Val $s9¦8B True¦8Plus ($e2, $e2)¦8Minus ($e2, $e2)¦8Arrow1 ($s2, $e2)¦8max $e9 $e9¦\
        8List.fold_left (fun e n -> Or (e, $e2)) $e9 $l9",
    ),
    (
        'b',
        "9b¦9true¦9false¦8not $b9¦2$b3 || $b2¦3$i3 < $i4¦3$i3 = $i4¦3$s3 >= $s4¦3$e3 <> $e4¦3$e3 > $e4¦3$l3 <= $l4¦\
        3$i3 != $i4¦2$b3 && $b3 || $b3¦8List.mem $i9 $l9¦8List.exists (fun n -> $b0) $l9¦8List.for_all (fun n -> $b0) $l9¦8String.contains $s9 'a'",
    ),
    (
        'u',
        r#"9()¦8print_int $i9¦8print_string $s9¦8print_endline $s9¦8printf "%s=%d;" $s9 $i9¦8ignore ($e2, $l2)¦
        8List.iter (fun n -> $u0) $l9¦8List.iteri (fun n _ -> $u0) $l9¦0if $b0 then $u2¦
        8(for n = $i6 mod 3 to $i6 mod 4 do $u0 done)¦8(for n = 2 downto $i6 mod 3 do $u0; done)"#,
    ),
];

/// The forms that have any type, which `T` stands for.
const ANY_TYPE: &str = "0$u1; $T0¦9(print_int n; $T0)¦9begin print_string s; $T0 end¦0if $b0 then $T2 else $T2¦0let n = $i0 and s = $s0 in $T0¦\
    0let l, e = $l2, $e2 in $T0¦0let f n b = $T0 in f $i9 $b9¦8(fun (n, s) -> $T0) ($i2, $s2)¦0if $b0 then failwith $s9 else $T2¦\
    0match $l0 with [] -> $T1 | [n] | [_; n] when $b0 -> $T1 | n :: (_ :: _ as l) -> $T1 | _ -> $T0¦\
    0match $e2, $i2 with N n, 0 | _, (3 | -1 as n) -> $T1 | (Val s | Arrow1 (s, _)), _ -> $T1 | Plus _ as e, _ -> $T1 | _ -> $T0¦\
    8(function \"a\" -> $T1 | s -> $T0) $s9";

fn generate(ty: char, tightness: char, depth: u32, random: &mut TestRng) -> String {
    let own = FORMS.iter().find(|(letter, _)| *letter == ty).unwrap().1;
    let forms = if depth > 0 && random.random_ratio(1, 4) { ANY_TYPE } else { own };
    let forms =
        Vec::from_iter(forms.split('¦').map(str::trim).filter(|it| depth > 0 || !it.contains('$')));
    let (own_tightness, form) = forms[random.random_range(0..forms.len())].split_at(1);
    let mut parts = form.split('$');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let [hole, wanted] = [0, 1].map(|at| char::from(part.as_bytes()[at]));
        text += &generate(if hole == 'T' { ty } else { hole }, wanted, depth - 1, random);
        text += &part[2..];
    }
    if own_tightness < tightness.to_string().as_str() { format!("({text})") } else { text }
}

#[test]
#[ignore = "needs OCaml"]
fn generated_phrases_get_the_toplevels_answers() {
    const PHRASES: u32 = 2000;
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[21; 32]);
    let names = "let n = 2 and s = \"ab\" and l = [3; 1; 2] and e = N 0 and b = true in \
        let ( +: ) x y = 2 * x + y and ( *: ) x y = x - 3 * y and ( ^- ) x y = x - y in";
    let phrases = Vec::from_iter((0..PHRASES).map(|index| {
        let types = [('i', "int"), ('s', "string"), ('l', "int list"), ('e', "exp")];
        let (ty, name) = types[index as usize % types.len()];
        format!("({names} {} : {name});;\n", generate(ty, '0', 1 + index % 5, &mut random))
    }));

    const MARK: &str = "print_string \"<next>\";;\n";
    let types = support::ocaml_types(Language::Small21.signature());
    let input = format!("{types}type unit = Null;;\nopen Printf;;\n{MARK}{}", phrases.join(MARK));
    let mut ocaml = Command::new("ocaml")
        .args(["-noinit", "-noprompt", "-w", "-a"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = ocaml.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(input.as_bytes()).unwrap());
    let output = String::from_utf8(ocaml.wait_with_output().unwrap().stdout).unwrap();
    let answers = Vec::from_iter(output.split("<next>- : unit/2 = ()\n").skip(1));

    assert_eq!(answers.len(), phrases.len());
    // The printer's line breaks have tests of their own.
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    for (phrase, answer) in phrases.iter().zip(&answers) {
        assert_eq!(words(&transcript(phrase)), words(answer), "{phrase}");
    }
    let raised = answers.iter().filter(|answer| answer.contains("Exception:")).count();
    assert!((answers.len() / 20..answers.len() / 2).contains(&raised), "{raised} raised");
}

//! The names of our constructors, so that the compiler checks each use:
//! `Some((name::Upd, [place, value])) = term.constructor()`.

#![allow(non_upper_case_globals, reason = "spelled as in OCaml")]

macro_rules! names {
    ($($name:ident)+) => {
        $(#[doc = concat!("`", stringify!($name), "`.")] pub const $name: &str = stringify!($name);)+
    };
}

names! {
    True False Int Bool Lab Void Mut Arr Terr Abs Unit Var Const Array SeqD Pcd ED EFP FP Value
    Ref Constant BlockP Val Arrow1 N B Plus Minus LT GT Eq Or Apply EE EAP AP Upd IfT Goto SeqS
    BlockS Call Return ES Switch Case Default Break WhileDo Continue IfE For Select Local Send
    LabC UnL SeqC Block Prog VarN Neg ArrayE Cmd Cond Com StmD StmC Seq
}
